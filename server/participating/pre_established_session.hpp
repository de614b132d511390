#pragma once

#include "server/participating/announcement.hpp"
#include "server/participating/session_media.hpp"

namespace mcptt::server {

class PreEstablishedSessions;
class SessionLeg;

// One client's pre-established session (TS 24.379 clause 8): a dialog and media that wait for calls, and the
// states of TS 24.380 9.3. While a call is in it, what happens in the dialog is that call's.
class PreEstablishedSession final : public std::enable_shared_from_this<PreEstablishedSession>,
                                    private sip::Session::Observer {
 public:
  // When the client is told that a call has ended.
  enum class Farewell : std::uint8_t { never, now, if_it_answers };

  PreEstablishedSession(const Registry& registry, PreEstablishedSessions& table, const Binding& device,
                        StandingPorts ports);

  // 8.2.2. The offer can be reached.
  void open(sip::IncomingRequest invite, bodies::Sdp offer, sip::Draft answer);
  // With a BYE. `cause` is for the log.
  void end(std::string_view cause);
  // After a change to the user's bindings or connections.
  void check_device();

  // The user part of its URI, which is also our tag in its dialog.
  const std::string& name() const { return name_; }
  const McpttId& user() const { return user_; }
  const ClientId& client() const { return client_; }
  sip::Session& dialog() { return *dialog_; }
  SessionMedia& media() { return media_; }

  // Whether a call has it, or an INVITE that would replace it.
  bool is_taken() const { return state_ != State::free; }
  // The client has yet to show that it has left the last call.
  bool is_releasing() const { return release_ == Release::disconnecting || release_ == Release::cancelling; }
  // A call to the client may wait for a Disconnect to be acknowledged, but not for a CANCEL to take effect.
  bool takes_call() const { return !is_taken() && release_ != Release::cancelling; }
  // It never did show that, and may still be in that call.
  bool is_in_doubt() const { return release_ == Release::unacknowledged; }
  // Null unless a call is in it.
  SessionLeg* leg() const { return leg_; }

  // If the session is releasing, the leg is told when that is over.
  void occupy(SessionLeg& leg);
  // The client has begun or accepted another call, so it has left the last.
  void forget_last_call();
  // The leg hears what comes of it.
  void connect(media::SessionControlMessage connect);
  void vacate(Farewell farewell, media::SessionControlMessage disconnect);
  // Holds it for an INVITE that would replace it.
  void lend() { state_ = State::lent; }
  void take_back();

 private:
  enum class State : std::uint8_t { free, in_use, lent, ended };
  // Of the last call.
  enum class Release : std::uint8_t { done, disconnecting, cancelling, unacknowledged };

  void announce(media::SessionControlMessage message, const Announcement::Done& done);
  void disconnect(media::SessionControlMessage message);
  void on_released(Release how);
  void end_if_logged_off();
  void close(std::string_view cause, sip::Session::Ending ending, const sip::Message& message);
  bool is_in_answered_call() const;

  void on_offer(const sip::Message& request) override;
  void on_offer_progress(const sip::Message& provisional) override;
  void on_offer_result(const sip::Message& response) override;
  void on_offer_withdrawn() override;
  void on_abandoned_offer_result(const sip::Message& response) override;
  sip::Draft describe() override;
  void on_description(const sip::Message& message) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

  const Registry& registry_;
  PreEstablishedSessions& table_;
  std::string name_;
  McpttId user_;
  ClientId client_;
  WallTime authorised_at_;
  Instant late_until_;  // offers may still be those of the last call
  DeviceWatch watch_;
  SessionMedia media_;
  sip::Session::Handle dialog_;
  State state_ = State::free;
  Release release_ = Release::done;
  bool restore_due_ = false;
  SessionLeg* leg_ = nullptr;
  std::unique_ptr<Announcement> announcement_;
  std::unique_ptr<media::SessionControlMessage> if_it_answers_;
};

}  // namespace mcptt::server
