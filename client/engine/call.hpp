#pragma once

#include <functional>
#include <memory>

#include "client/engine/call_emergency.hpp"
#include "client/engine/negotiation.hpp"
#include "client/engine/sessions.hpp"

namespace mcptt::client {

// One private call at the client, whichever way its leg signals it.
class Call final : private Leg::User {
 public:
  // `finished` runs once the call is over, and never from inside the call's own code. It is told the refusal
  // that our call met, if any.
  using Finished = std::function<void(sip::Warning)>;
  Call(Context& context, Sessions& sessions, CallId id, Finished finished);

  // TS 24.379 11.1.1.2.1.1 and 11.1.1.2.2.1, in call_originating.cpp
  void originate(Origination origination, std::unique_ptr<Leg> leg);
  // 11.1.1.2.1.2, in call_terminating.cpp
  void terminate(sip::CallSetup call, std::unique_ptr<Leg> leg, std::optional<CallId> replaces);
  Result<> answer();
  Result<> decline();
  // 11.1.1.2.1.3, in call_change.cpp
  Result<> set_hold(bool hold);
  Result<> change_emergency(EmergencyWish wish);
  // 11.1.9.2, in call_forwarding.cpp
  Result<> request_forwarding(const Target& target, std::function<void()> accepted);
  void reject_as_forwarded();
  bool can_be_forwarded_by(const McpttId& user) const;
  void on_forwarding_request(bodies::McpttInfo request);
  // 11.1.3.1.1.1, in call.cpp
  void hang_up();
  void give_up_if_unanswered();

  CallId id() const { return id_; }
  const McpttId& peer() const { return peer_; }
  const Origination& origination() const { return origination_; }
  // The other party's own dialog, if it named that in answer to an announced transfer.
  const std::string& peers_dialog() const { return peers_dialog_; }
  bool is_in_dialog(const sip::Replaces& name) const {
    const auto own = is_connected() ? leg_->own_dialog() : std::nullopt;
    return own && own->is_same_dialog(name);
  }
  bool is_calling() const { return state_ == State::calling; }
  bool is_connected() const { return state_ == State::connected; }
  bool is_over() const { return state_ == State::over; }
  // Null unless the call is connected.
  CallMedia* media() const { return state_ == State::connected ? media_.get() : nullptr; }

 private:
  enum class State : std::uint8_t { calling, forwarded, ringing, connected, over };

  void originate_again();
  void on_progress(int status) override;
  void on_answered(Reply answer) override;
  void on_refused(const Reply& refusal) override;
  void on_session_unusable() override;
  void await_forwarding(sip::Refusal refusal);
  void call_forwarding_target();
  void report_outcome(bool success);

  bool answers_at_once(const sip::Commencement& asked) const;
  void reject(const sip::Refusal& refusal);

  void offer_if_needed();
  sip::Decided<> check_offer(const bodies::Sdp& offer);
  void on_offer(sip::Decided<bodies::Body> offer) override;
  void on_offer_withdrawn() override;
  void on_offer_result(Reply answer) override;
  bodies::Sdp describe() override;
  void on_description(std::optional<bodies::Sdp> answer) override;
  void on_info(const bodies::McpttInfo& info) override { emergency_.on_info(info); }
  void note_change();

  // call_keys.cpp
  Result<> make_key();
  sip::Decided<> take_key(const std::optional<bodies::Sdp>& sdp);
  bool expects_key(std::string_view offered) const;
  void release_for_bad_key(sip::Refusal refusal);

  void on_ended(CallEnded::By by, std::string release_reason) override;
  void use(std::unique_ptr<Leg> leg);
  void set_peer(const McpttId& peer);
  void limit_waiting();
  void connect(std::string answer_state);
  void finish(Event last, sip::Warning warning = sip::Warning::none);

  Context& context_;
  Sessions& sessions_;
  CallId id_;
  Finished finished_;
  State state_ = State::calling;
  McpttId peer_;
  media::Side side_ = media::Side::caller;
  std::string key_message_;  // of the PCK in use
  Origination origination_;
  std::unique_ptr<bodies::McpttInfo> forwarding_request_;  // that came before the 480
  std::string peers_dialog_;
  bool names_dialog_ = false;  // our answer does, since the caller announces a transfer
  CallEmergency emergency_;
  std::unique_ptr<CallMedia> media_;
  std::optional<Negotiation> negotiation_;
  std::optional<bodies::Sdp> ringing_offer_;
  bool wants_hold_ = false;
  std::optional<EmergencyWish> emergency_wish_;  // for the next offer
  std::optional<EmergencyWish> offered_wish_;
  bool offering_ = false;
  HoldChanged reported_hold_;
  std::unique_ptr<Leg> leg_;  // null when none could be had
  Timer limit_;
};

// 11.1.1.2.1.2 step 2: a user who may hide the reason for a refusal gives a bare 480 in its place.
sip::Refusal as_the_user_gives_it(const Context& context, sip::Refusal refusal);

}  // namespace mcptt::client
