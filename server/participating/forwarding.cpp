#include "server/participating/forwarding.hpp"

#include "policy/redirection.hpp"
#include "server/registry/partners.hpp"

namespace mcptt::server {

sip::Refusal Forwarding::forward(const policy::Profile& callee, const policy::CallRequest& call, bool trial) {
  namespace reason = bodies::forwarding_reason;
  const auto& rule = callee.forwarding;
  const auto why =
      rule.condition == policy::ForwardingCondition::immediate ? reason::immediate : reason::no_answer;
  auto message = request(callee.id, call, why, rule.target,
                         callee.allows(policy::Permission::forward_to_functional_alias));
  if (!message) return message.error();
  // The controlling function may be elsewhere, and the answer to the call cannot wait for what it finds.
  const auto alias = FunctionalAlias::parse(rule.target.str());
  if (message->info.call_to_functional_alias == true && partner_of(registry_.settings, *alias) == nullptr) {
    const auto holder =
        aliases_.resolve({.alias = *alias, .caller = call.caller, .redirector = callee.id}, true);
    if (!holder) return holder.error();
  }
  // A caller who never gets the MESSAGE reports the failure by itself.
  if (!trial) relay_(std::move(*message), [](const sip::Decided<>&) {});
  return sip::refusal(sip::Warning::forwarded,
                      callee.id.str() + " forwards to " + rule.target.str() + " (" + std::string(why) + ")");
}

sip::Decided<ServiceMessage> Forwarding::request(const McpttId& callee, const policy::CallRequest& call,
                                                 std::string_view reason, const McpttId& target,
                                                 bool is_alias) const {
  auto hops = policy::one_more_hop(call.hops, reason == bodies::forwarding_reason::immediate,
                                   registry_.directory.service_config().max_immediate_forwardings);
  if (!hops) return fail(hops);
  if (hops->first_callee.empty()) hops->first_callee = callee;
  auto info = bodies::service_request(bodies::Service::forwarding);
  info.called_party_id = target;
  info.call_to_functional_alias = is_alias;
  info.forwarding_reason = reason;
  info.forwarded_by = callee;
  info.forwarded_by_alias = call.called_alias;
  info.forwarding_original_target = target.str();
  return ServiceMessage{.type = {bodies::Service::forwarding},
                        .sender = callee,
                        .recipient = call.caller,
                        .info = std::move(info),
                        .device = call.callers_device,
                        .hops = *hops};
}

void Forwarding::note_rejected_as_forwarded(const McpttId& callee, const policy::CallRequest& call) {
  const auto key = std::pair(callee, call.caller);
  Rejected& entry = rejected_.try_emplace(key, registry_.clock()).first->second;
  entry.call = call;
  entry.expiry.start(4s, [this, key] { rejected_.erase(key); });
}

std::optional<policy::CallRequest> Forwarding::take_rejected(const McpttId& callee, const McpttId& caller) {
  auto entry = rejected_.extract({callee, caller});
  return entry ? std::optional(std::move(entry.mapped().call)) : std::nullopt;
}

}  // namespace mcptt::server
