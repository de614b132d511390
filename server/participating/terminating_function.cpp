#include "server/participating/terminating_function.hpp"

#include "policy/redirection.hpp"
#include "server/participating/replacing_callee.hpp"
#include "server/participating/session_callee.hpp"

namespace mcptt::server {

sip::Decided<CalleeLegs> TerminatingFunction::reach(const McpttId& callee, const Invitation& invitation) {
  using sip::refuse;
  using sip::Warning;
  const policy::CallRequest& call = invitation.call;
  const auto unavailable = [&](int status, std::string_view cause) {
    return tl::unexpected(sip::Refusal{.status = status, .cause = callee.str() + std::string(cause)});
  };
  const auto* profile = registry_.directory.profile(callee);
  if (profile == nullptr) return unavailable(404, " has no profile");
  auto to_ring = devices_to_ring(callee, call);
  if (!to_ring) return fail(to_ring);
  auto& devices = *to_ring;
  // Steps 4 to 6
  if (policy::forwards(*profile, policy::ForwardingCondition::immediate, call) ||
      (devices.empty() && policy::forwards(*profile, policy::ForwardingCondition::no_answer, call))) {
    return tl::unexpected(forwarding_.forward(*profile, call, invitation.trial));
  }
  // Step 7
  const auto bound = registry_.bindings.of(callee);
  if (bound.empty()) return unavailable(404, " has no binding");
  // Step 7a
  auto setting = (devices.empty() ? bound.front() : devices.front().binding)->answer_mode;
  if (!setting)
    setting = call.first_to_answer ? AnswerMode::manual : registry_.settings.calls.default_answer_mode;
  if (!setting) return refuse(Warning::no_callee_settings, callee.str() + " has published no answer mode");
  // Steps 8 to 10
  const auto allowed = policy::may_be_called(*profile, call, registry_.settings.calls.screen_every_call);
  if (!allowed) return fail(allowed);

  if (slots_.is_full(callee) && call.replaces.empty() && !invitation.urgent) {
    return unavailable(486, " has reached limits.calls_per_user");
  }
  if (devices.empty()) return unavailable(480, " has no device that can be reached");
  const auto slot = slots_.take(callee);
  CalleeLegs legs;
  legs.reserve(devices.size());
  for (auto& device : devices) legs.push_back(leg_to({std::move(device), slot, *setting}, invitation));
  return legs;
}

// Steps 12 and 13
std::unique_ptr<CalleeLeg> TerminatingFunction::leg_to(DeviceToRing callee, const Invitation& invitation) {
  auto session = sessions_.free_for(*callee.device.binding, invitation);
  if (!session) return std::make_unique<OnDemandCallee>(registry_, forwarding_, std::move(callee));
  if (invitation.call.commencement.privileged || invitation.content.body.info->emergency == true)
    return std::make_unique<ReplacingCallee>(registry_, forwarding_, std::move(callee), std::move(session));
  const bool may_be_busy = slots_.calls_of(callee.slot->user()) > 1;
  return std::make_unique<SessionCallee>(registry_, forwarding_, std::move(callee), std::move(session),
                                         may_be_busy);
}

sip::Decided<std::vector<ReachableDevice>> TerminatingFunction::devices_to_ring(
    const McpttId& callee, const policy::CallRequest& call) const {
  if (!call.replaces.empty()) {
    const auto* replaced = slots_.leg_in_dialog(callee, call.replaces);
    if (replaced == nullptr) return sip::refuse(481, "the call to be replaced is over");
    return only_device(registry_, callee, replaced->client());
  }
  auto devices = devices_for_calls(registry_, callee);
  if (!call.first_to_answer && devices.size() > 1) devices.resize(1);
  return devices;
}

}  // namespace mcptt::server
