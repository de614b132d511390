// The controlling function's part in the services that travel in MESSAGE: a target that is an alias becomes a
// user.
#include "server/controlling/controlling_function.hpp"

namespace mcptt::server {

sip::Decided<> ControllingFunction::relay(ServiceMessage message, Delivered delivered) {
  if (context_.controlling_node != nullptr && !message.from_peer) {
    context_.controlling_node->relay(message, std::move(delivered));
    return {};
  }
  if (message.info.call_to_functional_alias != true)
    return deliver(std::move(message), std::nullopt, std::move(delivered));

  const AliasQuery query{.alias = *FunctionalAlias::parse(message.info.called_party_id->str()),
                         .caller = message.recipient,
                         .redirector = message.sender};
  const auto holder = context_.terminating.resolve(query, [this, message, delivered](const Holders& later) {
    if (const auto sent = deliver(message, later, delivered); !sent) delivered(sent);
  });
  if (!holder) return {};
  return deliver(std::move(message), holder, std::move(delivered));
}

sip::Decided<> ControllingFunction::deliver(ServiceMessage message, const std::optional<Holders>& holder,
                                            Delivered delivered) {
  bodies::McpttInfo& info = message.info;
  if (holder) {
    if (!*holder) return fail(*holder);
    info.called_party_id = (*holder)->front();
    info.call_to_functional_alias = false;
  }
  // Older clients read the target from mcptt-called-party-id, and newer ones from here.
  if (message.type.service == bodies::Service::forwarding && !message.type.is_response &&
      !info.forwarding_target) {
    info.forwarding_target = info.called_party_id;
    info.forwarding_target_is_alias = holder.has_value();
  }
  return context_.terminating.deliver(std::move(message), std::move(delivered));
}

}  // namespace mcptt::server
