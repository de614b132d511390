#pragma once

#include "client/engine/dialog_watch.hpp"
#include "client/engine/invitation.hpp"
#include "client/engine/leg.hpp"

namespace mcptt::client {

class PreEstablishedSession;

// A call with a SIP session of its own: INVITE to begin, BYE to end.
class OnDemandLeg final : public Leg {
 public:
  // For a call that we place.
  OnDemandLeg(Context& context, std::shared_ptr<MediaSockets> sockets) : Leg(context, std::move(sockets)) {}
  OnDemandLeg(Context& context, std::shared_ptr<MediaSockets> sockets, sip::IncomingRequest invite);
  // TS 24.379 6.2.3.1.1: the call takes over the session's media, and answering it releases the session.
  OnDemandLeg(Context& context, std::shared_ptr<PreEstablishedSession> replaced, sip::IncomingRequest invite);
  ~OnDemandLeg() override { give_back_session(); }

  std::optional<sip::Replaces> own_dialog() const override { return dialog_->dialog_name(); }
  void place(const sip::CallSetup& call) override;
  void ring() override { dialog_->progress(180); }
  void answer(const bodies::Body& answer) override;
  void refuse(const sip::Refusal& refusal) override { dialog_->refuse(refusal); }
  void end(std::string_view release_reason) override;

 private:
  sip::Session& dialog() override { return *dialog_; }
  void on_progress(const sip::Message& provisional) override { user().on_progress(provisional.status); }
  void on_answered(const sip::Message& response) override;
  void on_confirmed() override { sockets()->open_nat(); }
  void on_update_result(const sip::Message& response) override { watch_.on_update_result(response); }
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;
  void give_back_session();
  void on_dead();

  Invitation invitation_;
  sip::Session::Handle dialog_;
  DialogWatch watch_{context(), dialog_, [this] { on_dead(); }};
  std::shared_ptr<PreEstablishedSession> replaced_;  // until the answer
};

}  // namespace mcptt::client
