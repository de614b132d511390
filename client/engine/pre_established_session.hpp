#pragma once

#include "client/engine/invitation.hpp"
#include "client/engine/session_leg.hpp"
#include "client/engine/session_refers.hpp"
#include "stack/bodies/standing_offers.hpp"

namespace mcptt::client {

// One pre-established session at the client (TS 24.379 clause 8, TS 24.380 9.2). While a call is in it, what
// happens in its dialog is that call's.
class PreEstablishedSession final : public std::enable_shared_from_this<PreEstablishedSession>,
                                    private sip::Session::Observer,
                                    private MediaSockets::Listener {
 public:
  class Owner {
   public:
    virtual void on_opened(const PreEstablishedSession& session) = 0;
    virtual void on_refused(const PreEstablishedSession& session, sip::Refusal refusal) = 0;
    virtual void on_closed(const PreEstablishedSession& session, SessionClosed::Why why) = 0;
    // Follow with the leg's ring(), answer() or refuse(), at once.
    virtual void on_call(sip::CallSetup call, std::unique_ptr<Leg> leg) = 0;

   protected:
    ~Owner() = default;
  };

  // 8.2.1
  PreEstablishedSession(Context& context, SessionId id, std::shared_ptr<MediaSockets> sockets, Owner& owner);
  ~PreEstablishedSession() { sockets_->set_session(nullptr); }

  // 8.3.1: to other ports.
  Result<> move();
  // Learns whether the server still knows it.
  void check() { dialog_->refresh(); }
  // 8.4.1. It ends any call that is in it.
  void close(SessionClosed::Why why);

  SessionId id() const { return id_; }
  bool is_open() const { return state_ == State::open; }
  bool is_free() const { return is_open() && leg_ == nullptr && !borrower_ && !moving_.running(); }
  bool is_in_call() const { return leg_ != nullptr && leg_->is_connected(); }
  bool is_in_dialog(const sip::Replaces& name) const {
    return is_open() && dialog_->dialog_name().is_same_dialog(name);
  }
  const std::shared_ptr<MediaSockets>& sockets() const { return sockets_; }

  // Holds it for an INVITE that would replace it. `displaced` runs if a later call takes it.
  void lend(std::function<void()> displaced);
  void take_back() { borrower_ = nullptr; }

  // For its legs.
  void occupy(SessionLeg& leg);
  void vacate(const std::string& identity);
  // Ends whatever has the session here, and tells the server nothing.
  void evict();
  SessionRefers& refers() { return refers_; }
  void acknowledge(const media::SessionControlMessage& message, media::ReasonCode reason);
  sip::Session& dialog() { return *dialog_; }
  bodies::Sdp own_description() const;
  bodies::Sdp server_description() const;
  sip::Draft write(bodies::Body body);
  sip::Decided<bodies::Body> read(const sip::Message& message);

 private:
  enum class State : std::uint8_t { opening, open, closed };

  // A call that is over here, and how a repeat of its Connect is answered.
  struct PastCall {
    std::string identity;
    media::ReasonCode reason;
  };

  // pre_established_session.cpp
  void on_answered(const sip::Message& response) override;
  void on_offer(const sip::Message& request) override;
  void on_invited(const sip::Message& request, bodies::Body body);
  bodies::Body take_in(bodies::Body body);
  void on_offer_cancelled() override { leg_->on_offer_cancelled(); }
  void on_offer_result(const sip::Message& response) override { leg_->on_offer_result(response); }
  void on_offer_withdrawn() override { leg_->on_offer_withdrawn(); }
  sip::Draft describe() override;
  void on_description(const sip::Message& message) override;
  void on_update_result(const sip::Message& response) override { watch_.on_update_result(response); }
  void on_info(sip::IncomingRequest& request) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;
  bool settle(std::optional<bodies::Sdp> server);
  void finish(SessionClosed::Why why, sip::Session::Ending ending, const sip::Message& message);

  // session_control.cpp
  void on_datagram(MediaSockets::Channel channel, const Address& from, std::string_view datagram) override;
  void on_connect(const media::SessionControlMessage& connect);
  void on_disconnect(const media::SessionControlMessage& disconnect);
  const PastCall* find_past(const std::string& identity) const;
  void remember(const std::string& identity, media::ReasonCode reason);

  Context& context_;
  SessionId id_;
  Owner& owner_;
  std::shared_ptr<MediaSockets> sockets_;
  bodies::StandingOffers offers_;
  Invitation invitation_;
  sip::Session::Handle dialog_;
  DialogWatch watch_;
  SessionRefers refers_;
  State state_ = State::opening;
  SessionLeg* leg_ = nullptr;
  std::function<void()> borrower_;
  Timer moving_;                // until the server has our new ports
  std::vector<PastCall> past_;  // the last few, oldest first
};

}  // namespace mcptt::client
