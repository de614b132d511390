// TS 24.379 11.1.1.2.1.1
#include "client/engine/call.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::client {
namespace {

// Steps 14a and 14b
sip::Commencement answer_mode_headers(Commencement commencement) {
  switch (commencement) {
    case Commencement::forced:
      return {.privileged = AnswerMode::automatic};
    case Commencement::automatic:
      return {.requested = AnswerMode::automatic};
    case Commencement::manual:
      return {.requested = AnswerMode::manual};
    case Commencement::callee_decides:
      break;
  }
  return {};
}

}  // namespace

void Call::originate(const McpttId& callee, const CallOptions& options,
                     std::optional<bodies::Location> location) {
  peer_ = callee;
  // Steps 1, 4 and 7; then 6 and 8. The session writes the Contact of step 5.
  sip::Request request = context_.new_request(sip::Method::invite);
  sip::add_accept_contact(request.draft);

  bodies::Body body;
  // Step 9
  body.recipients = {callee.str()};
  // Steps 12 and 13
  const bool request_floor = options.floor_control && options.request_floor;
  body.sdp = negotiation_.first_offer(options.floor_control, request_floor);
  if (request_floor && context_.allows(policy::Permission::location_when_talking, true)) {
    body.location = std::move(location);
  }
  // Steps 14 and 14B
  sip::add_commencement(request.draft, answer_mode_headers(options.commencement));
  body.info = {.session_type = bodies::SessionType::private_call,
               .client_id = context_.settings().client_id,
               .user_requested_priority = options.priority,
               .forwarding_sequence_number = 0};
  // Step 17
  request.draft = sip::with_content(body, std::move(request.draft));
  session_ = sip::Session::invite(context_.endpoint(), std::move(request), context_.settings().server,
                                  Context::contact(), *this);
}

void Call::on_progress(const sip::Message& provisional) { context_.tell(Progress{id_, provisional.status}); }

void Call::on_answered(const sip::Message& response) {
  // Step 1
  if (!take_answer(response)) {
    return finish(
        CallFailed{id_, {.status = 488, .text = "the answer has no speech stream that fits the offer"}});
  }
  media_->open_nat();
  // Steps 3A and 5
  connect(std::string(response.token("P-Answer-State")));
}

void Call::on_refused(const sip::Message& response) {
  sip::Refusal refusal = sip::read_refusal(response);
  const sip::Warning warning = refusal.warning;
  finish(CallFailed{id_, std::move(refusal)}, warning);
}

}  // namespace mcptt::client
