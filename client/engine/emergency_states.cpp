#include "client/engine/emergency_states.hpp"

namespace mcptt::client {

void EmergencyStates::on_request_sent(bool with_alert) {
  call = Call::requested;
  if (priority != Priority::in_progress) priority = Priority::confirm_pending;
  if (with_alert) alert = Alert::confirm_pending;
}

void EmergencyStates::on_request_granted(bool info_pending) {
  call = Call::granted;
  priority = Priority::in_progress;
  if (alert == Alert::confirm_pending && !info_pending) alert = Alert::initiated;
}

void EmergencyStates::on_request_failed() {
  call = Call::capable;
  if (priority == Priority::confirm_pending) priority = Priority::no_emergency;
  if (alert == Alert::confirm_pending) alert = Alert::no_alert;
}

void EmergencyStates::on_cancel_sent(bool with_alert) {
  if (priority == Priority::in_progress) priority = Priority::cancel_pending;
  if (with_alert && alert == Alert::initiated) alert = Alert::cancel_pending;
}

void EmergencyStates::on_cancel_granted(bool info_pending) {
  call = Call::capable;
  priority = Priority::no_emergency;
  if (alert == Alert::cancel_pending && !info_pending) alert = Alert::no_alert;
}

void EmergencyStates::on_cancel_failed() {
  if (priority == Priority::cancel_pending) priority = Priority::in_progress;
  if (alert == Alert::cancel_pending) alert = Alert::initiated;
}

void EmergencyStates::on_info(bool alert_stands) {
  if (alert == Alert::confirm_pending || alert == Alert::cancel_pending) {
    alert = alert_stands ? Alert::initiated : Alert::no_alert;
  }
}

// 11.1.1.2.1.2 step 3, and 11.1.1.2.1.3 steps 1 and 2
void EmergencyStates::on_indication(bool emergency, std::optional<bool> alert_indication, bool our_alert) {
  if (emergency) {
    priority = Priority::in_progress;
    if (alert_indication == true) peer_alerting = true;
    return;
  }
  priority = Priority::no_emergency;
  if (call == Call::granted) call = Call::capable;
  if (our_alert) {
    alert = Alert::no_alert;
  } else if (alert_indication == false) {
    peer_alerting = false;
  }
}

}  // namespace mcptt::client
