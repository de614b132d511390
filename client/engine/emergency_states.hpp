#pragma once

#include <cstdint>
#include <optional>

namespace mcptt::client {

// The three machines of TS 24.379 annex G, towards one other user. The functions are their events.
struct EmergencyStates {
  enum class Call : std::uint8_t { capable, requested, granted };                                     // MEPC
  enum class Priority : std::uint8_t { no_emergency, in_progress, cancel_pending, confirm_pending };  // MEPP
  enum class Alert : std::uint8_t { no_alert, confirm_pending, initiated, cancel_pending };           // MPEA

  Call call = Call::capable;
  Priority priority = Priority::no_emergency;
  Alert alert = Alert::no_alert;
  bool peer_alerting = false;

  // `info_pending` is warning 149: an INFO will tell how the alert stands.
  void on_request_sent(bool with_alert);
  void on_request_granted(bool info_pending);
  void on_request_failed();
  void on_cancel_sent(bool with_alert);
  void on_cancel_granted(bool info_pending);
  void on_cancel_failed();
  void on_info(bool alert_stands);
  // emergency-ind and alert-ind from the server. `our_alert` when originated-by names us.
  void on_indication(bool emergency, std::optional<bool> alert_indication, bool our_alert);

  bool operator==(const EmergencyStates&) const = default;
};

}  // namespace mcptt::client
