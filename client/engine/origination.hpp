#pragma once

#include <vector>

#include "client/engine/engine.hpp"

namespace mcptt::client {

// All that goes into a call's INVITE. It is kept, since a redirection has the call made again.
struct Origination {
  std::vector<McpttId> users;  // empty while the call is to `alias`
  std::optional<FunctionalAlias> alias;
  bool first_to_answer = false;
  CallOptions options;
  std::optional<bodies::Location> location;
};

}  // namespace mcptt::client
