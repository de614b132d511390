// What an operator may do to calls and aliases.
#include "server/node/node.hpp"

namespace mcptt::server {

void Node::release_call(std::uint64_t number) { controlling_.release(number); }

void Node::withdraw_alias(const McpttId& user, const FunctionalAlias& alias) {
  aliases_.take_away(user, alias);
}

}  // namespace mcptt::server
