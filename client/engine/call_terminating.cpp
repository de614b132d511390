// TS 24.379 11.1.1.2.1.2. The engine has done steps 1 and 2.
#include "client/engine/call.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::client {

sip::Refusal as_the_user_gives_it(const Context& context, sip::Refusal refusal) {
  if (context.allows(policy::Permission::failure_restriction, false)) return {.status = 480};
  return refusal;
}

void Call::terminate(sip::IncomingRequest request, bodies::Body body) {
  const sip::Commencement asked = sip::read_commencement(request.message());
  const bodies::McpttInfo info = std::move(body.info).value_or(bodies::McpttInfo{});
  // Steps 6 and 7
  peer_ = info.calling_user_id.value_or(McpttId());
  const IncomingCall incoming{
      .call = id_,
      .caller = peer_,
      .ringing = !answers_at_once(asked),
      .forced = asked.forced(),
      .priority = info.user_requested_priority,
      .resource_priority = std::string(request.message().header("Resource-Priority").value_or("")),
      .location = body.location ? body.location->coordinates : std::nullopt};
  context_.tell(incoming);

  state_ = State::ringing;
  ringing_offer_ = std::move(body.sdp);
  session_ = sip::Session::invited(context_.endpoint(), std::move(request), Context::contact(), *this);
  if (incoming.ringing) return session_->progress(180);  // 6.2.3.2.1
  answer();                                              // 6.2.3.1.1
}

// Steps 9 and 10
bool Call::answers_at_once(const sip::Commencement& asked) const {
  const Settings& settings = context_.settings();
  if (asked.privileged) return asked.forced();
  if (asked.requested == AnswerMode::manual) return false;
  return settings.answer_mode == AnswerMode::automatic || (asked.requested && settings.yield_to_automatic);
}

Result<> Call::answer() {
  if (state_ != State::ringing) return fail("the call is not ringing");
  session_->answer(sip::with_content({.sdp = negotiation_.answer(std::move(*ringing_offer_), false)}));
  ringing_offer_.reset();
  connect({});
  return {};
}

Result<> Call::decline() {
  if (state_ != State::ringing) return fail("the call is not ringing");
  session_->refuse(as_the_user_gives_it(context_, sip::refusal(sip::Warning::declined)));
  finish(CallEnded{id_, CallEnded::By::us});
  return {};
}

}  // namespace mcptt::client
