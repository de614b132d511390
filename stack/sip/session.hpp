#pragma once

#include <memory>
#include <optional>
#include <string>

#include "stack/sip/endpoint.hpp"
#include "stack/sip/reliable_provisionals.hpp"

namespace mcptt::sip {

// An INVITE session from either end (RFC 3261 13 to 15): set-up, CANCEL, forks, PRACK, re-INVITE, UPDATE,
// the session timer and BYE. Its owner says what it wants; the session sees to the races, and outlives the
// owner for as long as an orderly end takes.
class Session final : public DialogUsage,
                      public std::enable_shared_from_this<Session>,
                      private SessionTimer::User {
 public:
  enum class Ending : std::uint8_t {
    refused,    // our INVITE failed; the message is the response
    cancelled,  // by the caller, before our answer
    bye,        // the message is the BYE
    lost,       // no ACK, no refresh, or the peer no longer knows the dialog
  };

  // Never called from inside a command, and never after end() or on_ended().
  class Observer {
   public:
    virtual void on_progress(const Message& /*provisional*/) {}
    virtual void on_answered(const Message& /*response*/) {}
    // The ACK of our answer.
    virtual void on_confirmed() {}
    // A re-INVITE or UPDATE with a body. Follow with accept_offer() or refuse_offer(), now or later.
    virtual void on_offer(const Message& request) = 0;
    // One of these two ends an offer(). It is withdrawn when the peer's own gets in first; on_offer()
    // follows.
    virtual void on_offer_result(const Message& response) = 0;
    virtual void on_offer_withdrawn() = 0;
    // For offers that ring, as one that brings a call into a pre-established session does.
    virtual void on_offer_progress(const Message& /*provisional*/) {}
    virtual void on_offer_cancelled() {}
    virtual void on_abandoned_offer_result(const Message& /*response*/) {}
    // The session as it stands, for a refresh or for a re-INVITE without an offer...
    virtual Draft describe() = 0;
    // ...and the peer's answer to that.
    virtual void on_description(const Message& message) = 0;
    // To an UPDATE of ours. 408 and 481 end the session instead.
    virtual void on_update_result(const Message& /*response*/) {}
    virtual void on_info(IncomingRequest& request) { request.respond(200); }
    virtual void on_ended(Ending ending, const Message& message) = 0;

   protected:
    ~Observer() = default;
  };

  // Ends the session when it is dropped.
  class Handle {
   public:
    Handle() = default;
    explicit Handle(std::shared_ptr<Session> session) : session_(std::move(session)) {}
    Handle(Handle&&) = default;
    Handle& operator=(Handle&& other) noexcept {
      session_.swap(other.session_);
      return *this;
    }
    ~Handle();

    Session* operator->() const { return session_.get(); }
    Session& operator*() const { return *session_; }

   private:
    std::shared_ptr<Session> session_;
  };

  static Handle invite(Endpoint& endpoint, Request request, Destination destination, LocalContact contact,
                       Observer& observer);
  static Handle invited(Endpoint& endpoint, IncomingRequest request, LocalContact contact,
                        Observer& observer);
  Session(Endpoint& endpoint, std::string local_tag, LocalContact contact, Observer& observer);

  // Responses to the INVITE that we received. A provisional one is reliable if that requires 100rel. It must
  // hold no SDP, since the answer does not wait for its PRACK (RFC 3262 3).
  void progress(int status, Draft draft = {});
  void answer(Draft draft);
  void refuse(const Refusal& refusal, Draft draft = {});

  // A re-INVITE, sent as soon as no other is under way, and again after a 491. One at a time.
  void offer(Draft draft, bool may_ring = false);
  // Drops that offer, or sends CANCEL for it. True when on_abandoned_offer_result() is to follow.
  bool abandon_offer();
  // Answers the peer's offer with 180. From then on a CANCEL ends it.
  void ring_for_offer();
  void accept_offer(Draft draft);
  void refuse_offer(const Refusal& refusal, Draft draft = {});
  // Refreshes now, and so learns whether the peer still knows the dialog.
  void refresh();
  // The same by re-INVITE, with what describe() then gives.
  void redescribe();
  // The same by UPDATE only. False, and nothing is sent, if the peer takes none or if it could overtake a
  // re-INVITE.
  bool check();
  // Sent after the ACK of any 2xx of ours, so that it cannot overtake that.
  void send_info(Draft draft);

  // CANCEL, BYE or 480, whichever the state calls for. `farewell` goes into any BYE.
  void end(Draft farewell = {});

  void set_contact(LocalContact contact) { contact_ = std::move(contact); }
  Replaces dialog_name() const { return dialog_.name(); }
  // The same, but also before our INVITE is answered, and then without the other tag.
  Replaces early_name() const;
  const std::string& remote_target() const { return dialog_.target(); }
  // The peer is known to have moved to this flow.
  void follow(const Flow& flow) { dialog_.follow(flow); }

 private:
  enum class State : std::uint8_t { inviting, invited, established, ended };
  enum class Sent : std::uint8_t { nothing, offer, abandoned_offer, refresh };

  struct Inviting {
    Request request;
    Destination destination;
    std::string branch;
    std::optional<Dialog> early;
    std::uint32_t pracks = 0;  // in all of its early dialogs
  };
  struct Offer {
    Draft draft;
    bool may_ring = false;
    std::string branch;  // once it has been sent
  };
  // RFC 3261 13.3.1.4
  struct Unacknowledged {
    std::string response;
    ReturnPath path;
    std::uint32_t cseq = 0;
    bool initial = false;
    bool has_offer = false;
    std::vector<Draft> infos;
  };

  // session.cpp: set-up and release
  void send_invite();
  void on_invite_response(const Message& response, const Flow& flow);
  void receive(IncomingRequest request) override;
  void receive_ack(const Message& ack) override;
  void receive_bye(IncomingRequest& request);
  void send_success(IncomingRequest& request, Draft draft);
  void repeat_success(Duration interval, Duration left);
  std::unique_ptr<Unacknowledged> take_as_acknowledged();
  void end_early_dialog();
  Draft farewell() const { return farewell_ ? *farewell_ : Draft(); }
  bool has_farewell() const { return farewell_ && farewell_->has_body(); }
  void note_capabilities(const Message& message);
  void lose(int status = 408);
  void hang_up();
  void finish(Ending ending, const Message& message);
  void close();

  // session_progress.cpp: provisional responses, and PRACK
  void send_provisional(int status, Draft draft);
  void forget_received();
  void give_up_on_prack();
  void receive_prack(IncomingRequest& request);
  void on_invite_progress(const Message& provisional, const Flow& flow);
  bool acknowledge_progress(const Message& provisional, Dialog& dialog);
  std::optional<Message> with_early_answer(const Message& response);

  // session_offers.cpp: re-INVITE and UPDATE
  void receive_offer(IncomingRequest request);
  void send_waiting_offer();
  std::string send_refreshing(Method method, Draft draft);
  void on_reinvite_progress(const Message& provisional);
  void on_refreshing_response(Method method, const Message& response);
  void on_reinvite_result(const Message& response);
  bool tries_again_after(const Message& response);
  void on_refresh_due() override { refresh(); }
  void on_session_expired() override { lose(); }

  Endpoint& endpoint_;
  Observer* observer_;  // null once the owner has let go
  std::string local_tag_;
  LocalContact contact_;
  State state_ = State::inviting;
  Dialog dialog_;
  SessionTimer session_timer_;
  bool owns_call_id_ = false;
  bool peer_takes_update_ = false;
  std::unique_ptr<Draft> farewell_;

  std::unique_ptr<Inviting> inviting_;
  std::optional<IncomingRequest> received_;  // the INVITE or offer that awaits our answer
  std::unique_ptr<Unacknowledged> unacknowledged_;
  Timer repeat_timer_;
  std::unique_ptr<ProvisionalSender> sent_progress_;
  std::unique_ptr<ProvisionalReceiver> received_progress_;  // until our INVITE's final response

  std::unique_ptr<Offer> offer_;  // ours, waiting or sent
  bool refresh_due_ = false;
  Sent sent_ = Sent::nothing;
  unsigned collisions_ = 0;
  Timer offer_timer_;  // the pause after a 491
};

}  // namespace mcptt::sip
