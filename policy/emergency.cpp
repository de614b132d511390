#include "policy/emergency.hpp"

namespace mcptt::policy {
namespace {

tl::unexpected<sip::Refusal> forbid(std::string cause) {
  return tl::unexpected(sip::Refusal{.status = 403, .cause = std::move(cause)});
}

bool names_the_other_party(const Recipient& recipient, const EmergencyRequest& request) {
  const auto& alias = request.info.called_functional_alias;
  return recipient.anyone || (!recipient.user.empty() &&
                              (recipient.user == request.other || recipient.user == request.first_callee ||
                               (alias && alias->str() == recipient.user.str())));
}

sip::Decided<> may_raise(const EmergencyRequest& request) {
  const Profile& sender = request.sender;
  if (!sender.allows(Permission::emergency_private_call))
    return forbid(sender.lacks(Permission::emergency_private_call));
  if (names_the_other_party(sender.emergency_recipient, request)) return {};
  return forbid("the MCPTTPrivateRecipient of " + sender.id.str() + " is not this callee");
}

// G.9: until it is cancelled, every call between the two is an emergency call.
EmergencyDecision as_it_stands(const PairEmergency& now, const EmergencyRequest& request) {
  if (request.initial && now.in_progress()) return {.state = now, .emergency = true, .alert = false};
  return {now};
}

// 11.1.1.4.2 and 11.1.1.4.3
sip::Decided<EmergencyDecision> decide_raising(const PairEmergency& now, const EmergencyRequest& request) {
  const bool wants_alert = request.info.alert == true;
  if (const auto allowed = may_raise(request); !allowed) {
    // Some clients repeat the indication in every request while the other party's emergency lasts.
    if (now.in_progress() && !wants_alert) return as_it_stands(now, request);
    return fail(allowed);
  }
  const bool alert = wants_alert && request.sender.allows(Permission::activate_emergency_alert) &&
                     names_the_other_party(request.sender.alert_recipient, request);
  EmergencyDecision decision{.state = {{true, now.sender.alerting || alert}, now.other}, .authorised = true};
  if (wants_alert && !alert) decision.alert_stays = now.sender.alerting;
  // A repeated alert may bring a new location.
  if (request.initial || alert || decision.state != now) {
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
  if (!request.initial && info.emergency) return decide_cancelling(now, request);
  return as_it_stands(now, request);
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
