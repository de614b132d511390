#pragma once

#include <optional>
#include <string>

#include "stack/base/answer_mode.hpp"
#include "stack/base/clock.hpp"
#include "stack/base/flow.hpp"
#include "stack/base/identity.hpp"

namespace mcptt::db {

// One client on which a user is authorised (TS 24.379 7.3). Its key is `user` with `client`. The store keeps
// times to the microsecond.
struct Binding {
  McpttId user;
  ClientId client;
  PublicIdentity identity;
  WallTime authorised_at;
  std::optional<WallTime> registered_until;
  std::optional<WallTime> published_until;
  std::string entity_tag;  // of the publication (RFC 3903)
  std::optional<AnswerMode> answer_mode;
  std::optional<Flow> flow;
  std::string route;  // the S-CSCF's URI
  // The core's registration token, which may be empty. Nothing unless the core supports resource sharing.
  std::optional<std::string> sharing_token;
  std::string sealed_key;  // the client's CSK, encrypted; empty without one
  std::string node;        // of a cluster, the one that serves the user; otherwise empty

  bool operator==(const Binding&) const = default;
};

}  // namespace mcptt::db
