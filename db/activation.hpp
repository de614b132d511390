#pragma once

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"

namespace mcptt::db {

// A functional alias that a user holds (TS 24.379 9A). Its key is `user` with `alias`.
struct Activation {
  FunctionalAlias alias;
  McpttId user;
  ClientId client;  // it ends with this device's binding
  WallTime since;

  bool operator==(const Activation&) const = default;
};

}  // namespace mcptt::db
