#include "server/controlling/emergencies.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

bool has_emergency_priority(const Content& offer, const policy::ServiceConfig& service) {
  const auto& value = service.emergency_resource_priority;
  if (!value || value == service.normal_resource_priority) return false;
  const auto asked = split(offer.resource_priority, ",");
  return std::any_of(asked.begin(), asked.end(), [&](auto one) { return equals_ignoring_case(one, *value); });
}

}  // namespace

policy::PairEmergency Emergencies::between(const McpttId& sender, const McpttId& other) const {
  if (standings_.empty()) return {};
  return {standing({sender, other}), standing({other, sender})};
}

policy::EmergencyStanding Emergencies::standing(const Pair& pair) const {
  const auto entry = standings_.find(pair);
  return entry == standings_.end() ? policy::EmergencyStanding{} : entry->second.standing;
}

void Emergencies::store(const McpttId& sender, const McpttId& other, const policy::PairEmergency& state) {
  store({sender, other}, state.sender);
  store({other, sender}, state.other);
}

void Emergencies::store(const Pair& pair, const policy::EmergencyStanding& standing) {
  if (standing == policy::EmergencyStanding{}) {
    standings_.erase(pair);
    return;
  }
  Entry& entry = standings_.try_emplace(pair, clock_).first->second;
  if (standing.raised && !entry.standing.raised) entry.lapse.stop();  // an old alert's time does not count
  entry.standing = standing;
  auto limit = directory_.service_config().emergency_time_limit;
  // A partner can name any number of users. If its own state lasts longer, its next call says so.
  if (!limit && directory_.profile(pair.first) == nullptr) limit = 1h;
  if (limit && !entry.lapse.running()) entry.lapse.start(*limit, [this, pair] { standings_.erase(pair); });
}

Result<policy::EmergencyDecision, Rejection> Emergencies::decide(const policy::Profile& sender,
                                                                 const McpttId& other,
                                                                 const policy::PairEmergency& now,
                                                                 const policy::CallRequest* call,
                                                                 Content& offer) const {
  static const bodies::McpttInfo no_info;
  const policy::EmergencyRequest request{sender,
                                         other,
                                         offer.body.info ? *offer.body.info : no_info,
                                         call != nullptr,
                                         has_emergency_priority(offer, directory_.service_config()),
                                         call != nullptr ? call->hops.first_callee : McpttId()};
  auto decision = policy::decide_emergency(now, request);
  if (!decision)
    return tl::unexpected(Rejection{decision.error(), policy::refusal_info(decision.error(), now, request)});
  pass_on(*decision, sender, offer);
  return std::move(*decision);
}

Result<policy::EmergencyDecision, Rejection> Emergencies::believe(const McpttId& sender, const McpttId& other,
                                                                  policy::PairEmergency now,
                                                                  const policy::CallRequest* call,
                                                                  Content& offer) {
  policy::Profile vouched{
      .id = sender, .emergency_recipient = {.anyone = true}, .alert_recipient = {.anyone = true}};
  vouched.permissions.set();
  if (call == nullptr) return decide(vouched, other, now, call, offer);

  // The caller's system says whether this is an emergency call, so that both clients are told the same.
  const bool emergency = offer.body.info->emergency == true;
  if (!emergency && now.in_progress()) {
    now.sender.raised = now.other.raised = false;
    store(sender, other, now);
  }
  auto decision = decide(vouched, other, now, call, offer);
  // It also marks a call in return, which must not pass for a new emergency and outlast our user's.
  if (decision && now.other.raised && decision->alert != true) decision->state = now;
  return decision;
}

void Emergencies::pass_on(const policy::EmergencyDecision& decision, const policy::Profile& sender,
                          Content& offer) const {
  if (auto& info = offer.body.info) {
    info->emergency = decision.emergency;
    info->alert = decision.alert;
    info->originated_by = decision.originated_by;
    info->imminent_peril.reset();
  }
  if (decision.alert != true && !sender.allows(policy::Permission::location_when_talking))
    offer.body.location.reset();

  const auto& service = directory_.service_config();
  if (decision.state.in_progress()) {
    offer.resource_priority = service.emergency_resource_priority.value_or(offer.resource_priority);
  } else if (decision.emergency) {
    offer.resource_priority = service.normal_resource_priority.value_or("");
  }
}

policy::EmergencyDecision as_told(const Content& offer) {
  const bool emergency = offer.body.info && offer.body.info->emergency == true;
  return {.state = {.sender = {.raised = emergency}}, .authorised = emergency};
}

std::optional<Content> confirm(const policy::EmergencyDecision& decision, Content& answer) {
  if (decision.emergency) {
    if (!answer.body.info) answer.body.info.emplace();
    answer.body.info->emergency = decision.emergency;
    answer.body.info->alert = decision.alert;
  }
  if (!decision.alert_stays) return std::nullopt;
  answer.warning = sip::Warning::info_pending;
  answer.warning_text = sip::refusal(answer.warning).text;
  return Content{.body = {.info = bodies::McpttInfo{.emergency = decision.state.in_progress(),
                                                    .alert = decision.alert_stays}}};
}

}  // namespace mcptt::server
