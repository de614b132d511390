#include "server/peers/peer_leg.hpp"

#include "server/peers/members.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
namespace {

// The callee's side counts the hops by these lists, which the client wrote and may have cut short.
void show_every_hop(const policy::Hops& hops, bodies::McpttInfo& info) {
  const auto lengthen = [&](std::optional<bodies::ForwardingList>& list, std::size_t length) {
    if (!list) list.emplace();
    if (list->size() < length) list->resize(length, {.user = hops.first_callee});
  };
  lengthen(info.immediate_forwardings, hops.immediate);
  lengthen(info.other_forwardings, hops.other);
}

void name_targets(const policy::CallRequest& call, bodies::Body& body) {
  for (const auto& target : call.targets) body.recipients.push_back(target.str());
  if (call.targets.empty()) {
    body.recipients = {call.called_alias->str()};
    body.info->call_to_functional_alias = true;
  }
  // An emergency call may follow a forwarding by the one whom the caller was allowed to call.
  if (!call.hops.first_callee.empty()) body.info->forwarded_by = call.hops.first_callee;
}

}  // namespace

Content screen(const config::Settings& settings, const Peer& peer, bool peer_controls,
               const sip::Message& message, bodies::Body body) {
  Content content = passable(message, std::move(body), peer_controls);
  if (content.body.info && is_partner(settings, peer)) {
    auto& alias = content.body.info->functional_alias;
    if (alias && partner_of(settings, *alias) != &peer) alias.reset();
  }
  return content;
}

PeerLeg::PeerLeg(const Registry& registry, const Peer& peer, bool peer_controls)
    : SipLeg(registry.settings),
      registry_(registry),
      peer_(peer),
      peer_controls_(peer_controls),
      watch_(registry.pulses.of(peer), [this](Pulse::State state) { on_silence(state); }) {}

Leg::End PeerLeg::far_end() const {
  if (is_partner(registry_.settings, peer_)) return End::partner;
  return is_sibling(registry_.settings, peer_) ? End::sibling : End::node;
}

void PeerLeg::report_answer(sip::Decided<Content> answer) {
  note_answered();
  SipLeg::report_answer(std::move(answer));
}

// Another vendor's server may merely ignore OPTIONS, so an answered call ends only if its refresh fails too.
void PeerLeg::on_silence(Pulse::State state) {
  if (state != Pulse::State::lost) return;
  if (answered_ && far_end() != End::sibling) return dialog_->refresh();
  if (answered_) return report_end({.kind = LegEnd::Kind::lost});
  report_refusal(refusal_by(peer_, sip::Message::local_failure(408)));
}

Content PeerLeg::screened(const sip::Message& message, bodies::Body body) const {
  return screen(registry_.settings, peer_, peer_controls_, message, std::move(body));
}

// A controlling function's refusal may name an alias's holder, or say how an emergency stands. So may that of
// a partner, which rules on emergencies too.
Rejection PeerLeg::rejection_in(const sip::Message& failure) const {
  Rejection rejection{refusal_by(peer_, failure)};
  const auto body = sip::read_content(failure);
  if (!body || !body->info || (!peer_controls_ && far_end() == End::node)) return rejection;
  rejection.info = {.emergency = body->info->emergency, .alert = body->info->alert};
  if (failure.status == 300 && peer_controls_ && body->info->request_uri) {
    rejection.refusal = {.status = 300};
    rejection.info->request_uri = body->info->request_uri;
  }
  return rejection;
}

void PeerLeg::on_info(sip::IncomingRequest& request) {
  const auto content = read(request.message());
  if (!content) return registry_.endpoint.refuse(request, content.error());
  request.respond(200);
  if (peer_controls_ && content->body.info) observer().on_info(*this, {.body = {.info = content->body.info}});
}

PeerCaller::PeerCaller(const Registry& registry, const Peer& peer, bool peer_controls,
                       sip::IncomingRequest invite)
    : PeerLeg(registry, peer, peer_controls) {
  charge_as_caller(invite.message());
  begin_dialog(sip::Session::invited(registry.endpoint, std::move(invite), {}, *this));
}

void PeerCaller::join(const std::string& session, Leg::Observer& observer) {
  report_to(observer);
  dialog().set_contact(contact_for(session));
}

void PeerCaller::answer(const McpttId& /*callee*/, const Content& answer) {
  note_answered();
  dialog().answer(write(answer));
  end_of_setup();
}

void PeerCallee::invite(const Invitation& invitation, Leg::Observer& observer) {
  const policy::CallRequest& call = invitation.call;
  report_to(observer);
  charge_as_callee(invitation.charging_id);
  if (far_end() == End::sibling && registry().access.behind_core())
    untaken_ = std::make_unique<Invitation>(invitation);
  Content content = invitation.content;
  if (!call.hops.first_callee.empty()) show_every_hop(call.hops, *content.body.info);
  if (leads_to_controller()) name_targets(call, content.body);

  auto request = request_to(registry(), sip::Method::invite, peer(), write(content));
  add_call_headers(request, invitation);
  sip::add_commencement(request.draft, call.commencement);
  begin_dialog(sip::Session::invite(registry().endpoint, std::move(request), peer().next_hop,
                                    contact_for(invitation.session), *this));
}

void PeerCallee::on_progress(const sip::Message& provisional) {
  untaken_.reset();
  PeerLeg::on_progress(provisional);
}

void PeerCallee::on_answered(const sip::Message& response) {
  untaken_.reset();
  PeerLeg::on_answered(response);
}

void PeerCallee::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  untaken_&& message.status == 503 ? adopt_callee() : PeerLeg::on_ended(ending, message);
}

void PeerCallee::on_silence(Pulse::State state) { untaken_ ? adopt_callee() : PeerLeg::on_silence(state); }

void PeerCallee::adopt_callee() {
  const auto invitation = std::move(untaken_);
  registry().members.adopt(invitation->call.targets.front());
  observer().on_moved(*this, std::move(*invitation));
}

}  // namespace mcptt::server
