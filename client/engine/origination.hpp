#pragma once

#include <vector>

#include "client/engine/engine.hpp"

namespace mcptt::client {

// All that goes into a call's INVITE. It is kept, since a redirection has the call made again. Of a call that
// we received, it holds the kind, the alias that was called, and whether it was forced.
struct Origination {
  std::vector<McpttId> users;  // empty while the call is to `alias`
  std::optional<FunctionalAlias> alias;
  bool first_to_answer = false;
  CallOptions options;
  std::optional<bodies::Location> location;
  enum class Redirection : std::uint8_t { none, transfer, forwarding };
  Redirection redirection = Redirection::none;
  std::string replaces;
  bodies::ForwardingList immediate_hops;
  bodies::ForwardingList other_hops;
  bool announces_transfer = false;
  bool remotely_initiated = false;
  bool encrypted = false;  // whoever the call goes on to
  bool silent = false;     // the user is not to notice the attempt
  std::optional<std::string> resource_priority;

  // Told once whether the call was answered: one for each user who caused it.
  std::vector<std::function<void(bool success)>> on_outcome;
};

}  // namespace mcptt::client
