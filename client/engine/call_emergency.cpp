#include "client/engine/call_emergency.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::client {

CallEmergency::CallEmergency(Context& context, CallId call) : context_(context), call_(call) {
  context_.call_emergencies().push_back(this);
}

CallEmergency::~CallEmergency() { std::erase(context_.call_emergencies(), this); }

CallEmergency::RaisedBy CallEmergency::raised_in_another_call() const {
  RaisedBy raised = RaisedBy::nobody;
  for (const auto* other : context_.call_emergencies()) {
    if (other != this && other->connected_ && other->peer_ == peer_)
      raised = std::max(raised, other->raised_by_);
  }
  return raised;
}

EmergencyStates CallEmergency::states() const {
  return peer_.empty() ? own_ : context_.emergency_with(peer_);
}

template <class Change>
void CallEmergency::change(Change apply, const std::optional<bodies::Coordinates>& location) {
  const EmergencyStates before = states();
  EmergencyStates after = before;
  apply(after);
  if (after == before && !location) return;
  peer_.empty() ? void(own_ = after) : context_.set_emergency_with(peer_, after);
  context_.tell(EmergencyChanged{call_, peer_, after, location});
}

void CallEmergency::set_peer(const McpttId& peer) {
  peer_ = peer;
  const EmergencyStates asked = std::exchange(own_, {});
  if (asked.call != EmergencyStates::Call::requested) return;
  change([&](auto& now) { now.on_request_sent(asked.alert == EmergencyStates::Alert::confirm_pending); });
}

std::string CallEmergency::add_to_request(const std::optional<EmergencyWish>& wish, bodies::Body& body,
                                          const std::optional<std::string>& asked_priority) {
  if (wish) {
    bodies::McpttInfo& info = body.info ? *body.info : body.info.emplace();
    info.session_type = info.session_type.value_or(bodies::SessionType::private_call);
    info.emergency = wish->raise;
    wish->raise ? ask_to_raise(*wish, body) : ask_to_cancel(wish->alert, info);
  }
  const auto& service = context_.settings().service_config;
  const bool emergency = wish ? wish->raise : states().priority == EmergencyStates::Priority::in_progress;
  const auto& usual = asked_priority ? asked_priority : service.normal_resource_priority;
  const auto& priority = emergency ? service.emergency_resource_priority : usual;

  // Nothing in this INVITE speaks of the emergency, so only its answer can say that it still stands.
  if (emergency && !wish && !priority && !set_up_) sent_ = Sent::unmarked_call;
  return priority.value_or("");
}

void CallEmergency::ask_to_raise(const EmergencyWish& wish, bodies::Body& body) {
  body.info->alert = wish.alert;
  if (wish.alert && wish.location) body.location = wish.location;
  sent_ = Sent::request;
  change([&](auto& now) { now.on_request_sent(wish.alert); });
}

void CallEmergency::ask_to_cancel(bool with_alert, bodies::McpttInfo& info) {
  const bool peers_alert =
      with_alert && states().alert != EmergencyStates::Alert::initiated && states().peer_alerting;
  if (with_alert) info.alert = false;
  if (peers_alert) info.originated_by = peer_;
  sent_ = peers_alert ? Sent::cancel_of_peers_alert : Sent::cancel;
  change([&](auto& now) { now.on_cancel_sent(with_alert); });
}

void CallEmergency::on_response(const sip::Refusal& outcome, const std::optional<bodies::McpttInfo>& info) {
  const Sent sent = std::exchange(sent_, Sent::nothing);
  const bool success = outcome.status / 100 == 2;
  const bool info_pending = outcome.warning == sip::Warning::info_pending;
  set_up_ = set_up_ || success;
  if (sent == Sent::request) return on_raising_answered(success, info_pending);
  if (sent == Sent::cancel || sent == Sent::cancel_of_peers_alert) {
    return on_cancelling_answered(success, info_pending, sent == Sent::cancel_of_peers_alert);
  }
  if (info && info->emergency) return on_told(*info->emergency);
  if (sent == Sent::unmarked_call && success) on_told(false);
}

void CallEmergency::on_raising_answered(bool granted, bool info_pending) {
  if (granted) raised_by_ = RaisedBy::us;
  change([&](EmergencyStates& now) {
    granted ? now.on_request_granted(info_pending) : now.on_request_failed();
    if (!granted && raised_in_another_call() == RaisedBy::us) now.on_request_granted(false);
  });
}

void CallEmergency::on_cancelling_answered(bool granted, bool info_pending, bool of_peers_alert) {
  if (granted) raised_by_ = RaisedBy::nobody;
  change([&](EmergencyStates& now) {
    granted ? now.on_cancel_granted(info_pending) : now.on_cancel_failed();
    if (granted && of_peers_alert && !info_pending) now.peer_alerting = false;
  });
}

// We asked for nothing, and the server says how things stand between the two users.
void CallEmergency::on_told(bool emergency) {
  raised_by_ = emergency ? std::max(raised_by_, RaisedBy::peer) : RaisedBy::nobody;
  change([&](EmergencyStates& now) { now.on_indication(emergency, std::nullopt, false); });
}

void CallEmergency::on_request(const bodies::Body& body) {
  const bool initial = !std::exchange(set_up_, true);
  if (!body.info) return;
  const bodies::McpttInfo& info = *body.info;
  if (!info.emergency) {
    // A new call that is no emergency shows that an earlier one has lapsed at the server.
    if (initial && states().priority == EmergencyStates::Priority::in_progress)
      change([](auto& now) { now.on_indication(false, std::nullopt, false); });
    return;
  }
  raised_by_ = *info.emergency ? std::max(raised_by_, RaisedBy::peer) : RaisedBy::nobody;
  if (initial) saved_ = states();
  change(
      [&](auto& now) {
        now.on_indication(*info.emergency, info.alert, info.originated_by == context_.settings().user);
      },
      body.location ? body.location->coordinates : std::nullopt);
}

void CallEmergency::on_info(const bodies::McpttInfo& info) {
  if (info.alert) change([&](auto& now) { now.on_info(*info.alert); });
}

void CallEmergency::undo_last_request() {
  const auto saved = std::exchange(saved_, std::nullopt);
  if (saved && raised_in_another_call() == RaisedBy::nobody) change([&](auto& now) { now = *saved; });
}

}  // namespace mcptt::client
