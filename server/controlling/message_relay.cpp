// The controlling function's part in the services that travel in MESSAGE: a target that is an alias becomes a
// user.
#include "server/controlling/controlling_function.hpp"

namespace mcptt::server {

sip::Decided<> ControllingFunction::relay(ServiceMessage message, Delivered delivered) {
  bodies::McpttInfo& info = message.info;
  const bool is_alias = info.call_to_functional_alias == true;
  if (is_alias) {
    auto holder = aliases_.one(*FunctionalAlias::parse(info.called_party_id->str()), message.recipient,
                               message.position, message.sender);
    if (!holder) return fail(holder);
    info.called_party_id = std::move(*holder);
    info.call_to_functional_alias = false;
  }
  // Older clients read the target from mcptt-called-party-id, and newer ones from here.
  if (message.type.service == bodies::Service::forwarding && !message.type.is_response) {
    info.forwarding_target = info.called_party_id;
    info.forwarding_target_is_alias = is_alias;
  }
  return context_.terminating.deliver(std::move(message), std::move(delivered));
}

}  // namespace mcptt::server
