#include "policy/emergency.hpp"

namespace mcptt::policy {
namespace {

tl::unexpected<sip::Refusal> forbid(std::string cause) {
  return tl::unexpected(sip::Refusal{.status = 403, .cause = std::move(cause)});
}

bool names_the_other_party(const Recipient& recipient, const EmergencyRequest& request) {
  const auto& alias = request.info.called_functional_alias;
  return recipient.anyone || (!recipient.user.empty() && (recipient.user == request.other ||
                                                          (alias && alias->str() == recipient.user.str())));
}

sip::Decided<> may_raise(const EmergencyRequest& request) {
  const Profile& sender = request.sender;
  if (!sender.allows(Permission::emergency_private_call))
    return forbid(sender.lacks(Permission::emergency_private_call));
  if (names_the_other_party(sender.emergency_recipient, request)) return {};
  return forbid("the MCPTTPrivateRecipient of " + sender.id.str() + " is not this callee");
}

// 11.1.1.4.2 and 11.1.1.4.3
sip::Decided<EmergencyDecision> decide_raising(const PairEmergency& now, const EmergencyRequest& request) {
  if (const auto allowed = may_raise(request); !allowed) {
    // Some clients repeat the indication in every re-INVITE of a call that the other party raised.
    if (!request.initial && now.in_progress()) return EmergencyDecision{now};
    return fail(allowed);
  }
  const bool wants_alert = request.info.alert == true;
  const bool alert = wants_alert && request.sender.allows(Permission::activate_emergency_alert) &&
                     names_the_other_party(request.sender.alert_recipient, request);
  EmergencyDecision decision{.state = {{true, now.sender.alerting || alert}, now.other}};
  if (wants_alert && !alert) decision.alert_stays = false;
  if (request.initial || decision.state != now) {
    decision.emergency = true;
    decision.alert = alert;
  }
  return decision;
}

// The alert that a request would cancel, if it stands: the sender's, unless originated-by names the other's.
EmergencyStanding* alert_to_cancel(PairEmergency& state, const EmergencyRequest& request) {
  const McpttId owner = request.info.originated_by.value_or(request.sender.id);
  if (request.info.alert != false || (owner != request.sender.id && owner != request.other)) return nullptr;
  EmergencyStanding& standing = owner == request.other ? state.other : state.sender;
  return standing.alerting ? &standing : nullptr;
}

// 11.1.1.4.4
sip::Decided<EmergencyDecision> decide_cancelling(const PairEmergency& now, const EmergencyRequest& request) {
  EmergencyDecision decision{now};
  EmergencyStanding* alert = alert_to_cancel(decision.state, request);
  if (!now.in_progress() && alert == nullptr) return decision;
  if (now.in_progress() && !request.sender.allows(Permission::cancel_private_emergency_call)) {
    return forbid(request.sender.lacks(Permission::cancel_private_emergency_call));
  }
  decision.state.sender.raised = decision.state.other.raised = false;
  decision.emergency = false;
  if (alert != nullptr && request.sender.allows(Permission::cancel_emergency_alert)) {
    alert->alerting = false;
    decision.alert = false;
    decision.originated_by = request.info.originated_by;
  } else if (alert != nullptr) {
    decision.alert_stays = true;
  }
  return decision;
}

}  // namespace

sip::Decided<EmergencyDecision> decide_emergency(const PairEmergency& now, const EmergencyRequest& request) {
  const auto& info = request.info;
  const bool raising = info.emergency == true;
  if (raising ? info.imminent_peril.has_value() : info.imminent_peril == true || info.alert == true) {
    return sip::refuse(sip::Warning::invalid_combination);
  }
  if (raising) return decide_raising(now, request);
  if (request.emergency_priority && !now.in_progress()) {
    return forbid("the Resource-Priority is that of emergencies, and this call is none");
  }
  if (!request.initial) return info.emergency ? decide_cancelling(now, request) : EmergencyDecision{now};
  // G.9: until it is cancelled, every call between the two is an emergency call.
  if (now.in_progress()) return EmergencyDecision{.state = now, .emergency = true, .alert = false};
  return EmergencyDecision{now};
}

std::optional<bodies::McpttInfo> refusal_info(const sip::Refusal& refusal, const PairEmergency& now,
                                              const EmergencyRequest& request) {
  if (refusal.warning != sip::Warning::none) return std::nullopt;
  if (request.initial || !now.in_progress()) return bodies::McpttInfo{.emergency = false, .alert = false};
  bodies::McpttInfo info{.emergency = true};
  if (PairEmergency state = now; alert_to_cancel(state, request) != nullptr) info.alert = true;
  return info;
}

}  // namespace mcptt::policy
