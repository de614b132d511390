// TS 24.379 11.1.1.3.1.2: a call that a REFER begins in a pre-established session.
#include "server/participating/originating_function.hpp"
#include "server/participating/session_caller.hpp"
#include "stack/sip/refer.hpp"

namespace mcptt::server {
namespace {

// Warning 145 has a fixed text, so what is wrong with the REFER goes into a second Warning.
void answer_unreadable_refer(const Registry& registry, sip::IncomingRequest& refer,
                             const sip::Refusal& refusal) {
  if (refusal.warning != sip::Warning::no_called_party) return registry.endpoint.refuse(refer, refusal);
  sip::Draft draft;
  sip::add_refusal(draft, registry.settings.domain, refusal);
  sip::add_warning(draft, registry.settings.domain, sip::Warning::none, refusal.cause);
  refer.respond(refusal.status, draft.phrase(sip::write_warning_text(sip::Warning::none, refusal.cause)));
}

}  // namespace

void OriginatingFunction::on_refer(sip::IncomingRequest request) {
  const sip::Message& message = request.message();
  if (const auto call = sip::read_call_to_leave(message))
    return sessions_.on_leaving_refer(std::move(request), *call);

  Invitation invitation{.reference = std::string(message.call_id)};
  const auto named = sessions_.named_by(request);
  if (!named) return turn_down(request, invitation, named.error());
  PreEstablishedSession& session = **named;
  invitation.call.caller = session.user();
  auto asked = sip::read_referred_call(message);
  if (!asked) {
    answer_unreadable_refer(registry_, request, asked.error());
    return journal_.add_refused(invitation.call, invitation.reference, asked.error());
  }
  if (message.max_forwards == 0U) return turn_down(request, invitation, {.status = 483});
  if (const auto room = admit(asked->body, invitation); !room)
    return turn_down(request, invitation, room.error());
  if (session.is_taken())
    return turn_down(request, invitation, {.status = 486, .text = "the pre-established session is in use"});

  const auto referred = std::move(asked->body.sdp);
  auto offer = session.media().offer_of_call(referred);
  if (!offer) return turn_down(request, invitation, offer.error());
  asked->body.sdp = std::move(*offer);
  const Binding& device = *registry_.bindings.find(session.user(), session.client());
  if (const auto allowed = check(device, message, std::move(*asked), invitation); !allowed)
    return turn_down(request, invitation, allowed.error());

  if (!session.media().client().control) session.media().add_control_stream(*referred->control);
  auto leg = std::make_unique<SessionCaller>(registry_, slots_.take(device.user), device, *named,
                                             std::move(request), invitation.call.targets.empty());
  ClientLeg& as_client = *leg;
  hand_over(std::move(invitation), as_client, std::move(leg));
}

}  // namespace mcptt::server
