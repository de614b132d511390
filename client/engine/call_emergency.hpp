#pragma once

#include "client/engine/context.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::client {

// What the user asks of a call's emergency.
struct EmergencyWish {
  bool raise = true;  // or cancel
  bool alert = false;
  std::optional<bodies::Location> location;
};

// One call's part in the emergency states (TS 24.379 6.2.8.3). They belong to the two users, and outlast the
// call; until the other user is known, the call has states of its own.
class CallEmergency {
 public:
  CallEmergency(Context& context, CallId call);
  CallEmergency(const CallEmergency&) = delete;
  CallEmergency& operator=(const CallEmergency&) = delete;
  ~CallEmergency();

  void set_peer(const McpttId& peer);
  EmergencyStates states() const;
  void set_connected(bool connected) { connected_ = connected; }
  // This call stays an emergency until it is cancelled here, whatever has happened in another.
  bool can_be_cancelled() const { return raised_by_ != RaisedBy::nobody || states() != EmergencyStates{}; }

  // 6.2.8.3.2, 6.2.8.3.3 and 6.2.8.3.6: completes the body of a call or an offer, with or without a wish.
  // Gives its Resource-Priority, which may be empty.
  std::string add_to_request(const std::optional<EmergencyWish>& wish, bodies::Body& body,
                             const std::optional<std::string>& asked_priority = std::nullopt);
  // 6.2.8.3.4 and 6.2.8.3.5: its outcome, or a failure of our own when it is given up.
  void on_response(const sip::Refusal& outcome, const std::optional<bodies::McpttInfo>& info = std::nullopt);
  // An INVITE or re-INVITE from the server.
  void on_request(const bodies::Body& body);
  // 6.2.8.3.7
  void on_info(const bodies::McpttInfo& info);
  // The server counts a call that rang only once it is answered and chosen (11.1.1.2.1.2 step 3b).
  void undo_last_request();

 private:
  enum class Sent : std::uint8_t { nothing, unmarked_call, request, cancel, cancel_of_peers_alert };
  enum class RaisedBy : std::uint8_t { nobody, peer, us };

  template <class Change>
  void change(Change apply, const std::optional<bodies::Coordinates>& location = std::nullopt);

  RaisedBy raised_in_another_call() const;
  void ask_to_raise(const EmergencyWish& wish, bodies::Body& body);
  void ask_to_cancel(bool with_alert, bodies::McpttInfo& info);
  void on_raising_answered(bool granted, bool info_pending);
  void on_cancelling_answered(bool granted, bool info_pending, bool of_peers_alert);
  void on_told(bool emergency);

  Context& context_;
  CallId call_;
  McpttId peer_;
  EmergencyStates own_;
  std::optional<EmergencyStates> saved_;
  Sent sent_ = Sent::nothing;
  RaisedBy raised_by_ = RaisedBy::nobody;  // in this call
  bool connected_ = false;
  bool set_up_ = false;  // any further INVITE is a re-INVITE
};

}  // namespace mcptt::client
