#pragma once

#include "server/participating/client_leg.hpp"
#include "server/participating/pre_established_session.hpp"

namespace mcptt::server {

// A client that is reached over its pre-established session: Connect to begin, Disconnect or REFER to end.
class SessionLeg : public ClientLeg {
 public:
  ~SessionLeg() override { vacate({}); }

  // Whether a REFER that leaves the URI with this user part means this call.
  bool is_named(std::string_view name) const;
  // By that REFER.
  void on_left(Content farewell);
  // The answer to the Connect; nothing when none came.
  void on_acknowledged(std::optional<media::ReasonCode> reason);
  // The client has left the call before this one, or has had all its Disconnects.
  virtual void on_session_released() {}

  const StandingPorts* standing_ports() const override { return &session_->media().ports(); }
  void offer(const Content& offer) override;
  void release(const Content& farewell) override;

  void on_offer(const sip::Message& request) override;
  void on_offer_result(const sip::Message& response) override;
  void on_offer_withdrawn() override;

 protected:
  SessionLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device,
             std::shared_ptr<PreEstablishedSession> session);

  PreEstablishedSession& session() { return *session_; }
  sip::Session& dialog() override { return session_->dialog(); }
  sip::Draft write(const Content& content) override;
  void on_agreed(const bodies::Sdp& description, bool is_offer) override;

  const std::string& call_name() const { return call_name_; }
  void set_call_name(std::string name) { call_name_ = std::move(name); }
  // The client has learnt of the call by SIP, so it is owed a Disconnect.
  void note_known_by_sip(bool known) { known_by_sip_ = known; }
  // A re-INVITE with what the Connect cannot say. The call's own offers wait for both.
  void offer_first(sip::Draft draft, bool may_ring);
  virtual void on_first_offer_result(const sip::Message& response) = 0;
  // Adds the call's identity and its streams.
  void connect(media::SessionControlMessage connect, bool floor_control);
  virtual void on_connect_accepted() {}
  // Gives the session up. `disconnect` says why, if the client needs to be told.
  void vacate(media::SessionControlMessage disconnect);

 private:
  enum class Stage : std::uint8_t { setting_up, offering, connecting, connected, left, over };

  std::string identity() const;
  void report_bad_key();

  std::shared_ptr<PreEstablishedSession> session_;
  std::string call_name_;
  Stage stage_ = Stage::setting_up;
  bool known_by_sip_ = false;
  bool may_ring_ = false;
  std::optional<media::DisconnectCause> refused_for_;  // by the client's Acknowledgement
  sip::Draft first_offer_;
  std::unique_ptr<Content> waiting_offer_;
};

// The headers of a 2xx to a REFER in that session (RFC 4488 4).
sip::Draft accepting_refer(const Registry& registry, const PreEstablishedSession& session);

}  // namespace mcptt::server
