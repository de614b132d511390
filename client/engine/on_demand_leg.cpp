#include "client/engine/on_demand_leg.hpp"

#include "client/engine/pre_established_session.hpp"

namespace mcptt::client {

OnDemandLeg::OnDemandLeg(Context& context, std::shared_ptr<MediaSockets> sockets, sip::IncomingRequest invite)
    : Leg(context, std::move(sockets)),
      dialog_(sip::Session::invited(context.endpoint(), std::move(invite), Context::contact(), *this)) {}

OnDemandLeg::OnDemandLeg(Context& context, std::shared_ptr<PreEstablishedSession> replaced,
                         sip::IncomingRequest invite)
    : OnDemandLeg(context, replaced->sockets(), std::move(invite)) {
  replaced_ = std::move(replaced);
  replaced_->lend([this] { user().on_ended(CallEnded::By::remote, {}); });
}

// TS 24.379 11.1.1.2.1.1 steps 1, 4 and 7; then 6 and 8; then 17. The session writes the Contact of step 5.
void OnDemandLeg::place(const sip::CallSetup& call) {
  sip::Request request = context().new_invite();
  request.draft = sip::with_call_setup(call, std::move(request.draft));
  dialog_ = invitation_.send(context(), std::move(request), *this);
}

void OnDemandLeg::answer(const bodies::Body& answer) {
  dialog_->answer(write(answer).add("Recv-Info", sip::info_package));
  watch_.check_every(*context().settings().call_checks);
  if (const auto replaced = std::move(replaced_)) replaced->close(SessionClosed::Why::replaced);
}

void OnDemandLeg::end(std::string_view release_reason) {
  watch_.stop();
  dialog_->end(write(farewell(release_reason)));
  give_back_session();
}

void OnDemandLeg::on_answered(const sip::Message& response) {
  watch_.check_every(*context().settings().call_checks);
  user().on_answered(Reply::of(response));
  sockets()->open_nat();
}

void OnDemandLeg::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  watch_.stop();
  auto again = invitation_.send_again(context(), ending, message, *this);
  if (!again) return Leg::on_ended(ending, message);
  dialog_ = std::move(*again);
}

void OnDemandLeg::on_dead() { user().on_ended(CallEnded::By::loss, {}); }

void OnDemandLeg::give_back_session() {
  if (const auto replaced = std::move(replaced_)) replaced->take_back();
}

}  // namespace mcptt::client
