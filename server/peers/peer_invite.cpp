// An INVITE from another server: from a participating function to the controlling one (TS 24.379 11.1.1.4.2),
// or from a controlling function to the callee's participating one (11.1.1.3.2).
#include "server/peers/peer_leg.hpp"
#include "server/peers/peer_requests.hpp"

namespace mcptt::server {
namespace {

// TS 23.379 10.7.6.2.3 note 5: the caller's server has held these against its grants, and is believed.
void believe_claims(policy::CallRequest& call, const bodies::McpttInfo& info) {
  using policy::Claim;
  if (info.call_transfer == true) call.transferred = Claim::granted;
  if (info.call_forwarding == true) call.forwarded = Claim::granted;
  if (info.immediate_forwardings) call.hops.immediate = info.immediate_forwardings->size();
  if (info.other_forwardings) call.hops.other = info.other_forwardings->size();
}

}  // namespace

void PeerRequests::on_invite(const Senders& senders, sip::IncomingRequest request, bodies::Body body) {
  Invitation invitation{.reference = std::string(request.message().call_id)};
  const auto origin = check_invite(senders, request.message(), std::move(body), invitation);
  if (!origin) {
    sip::Draft draft;
    sip::add_charging_vector(draft, sip::charging_in_reply(request.message(), registry_.settings.domain));
    registry_.endpoint.refuse(request, origin.error(), std::move(draft));
    return journal_.add_refused(invitation.call, std::move(invitation.reference), origin.error());
  }
  controlling_.take_call(
      std::move(invitation),
      std::make_unique<PeerCaller>(registry_, *origin->peer, origin->role == Towards::terminating,
                                   std::move(request)));
}

auto PeerRequests::check_invite(const Senders& senders, const sip::Message& request, bodies::Body body,
                                Invitation& invitation) const -> sip::Decided<Origin> {
  using bodies::SessionType;
  policy::CallRequest& call = invitation.call;
  if (!request.contact) return sip::refuse(400, "Missing Contact");
  const bool from_focus = is_focus(request);
  if (!from_focus && body.recipients.empty())
    return sip::refuse(sip::Warning::isfocus_not_assigned, "no controlling function sent it");
  if (!body.info) return sip::refuse(400, "Missing mcptt-info");
  const auto peer = speaker_for(registry_, senders, body.info->calling_user_id);
  if (!peer) return fail(peer);
  call.caller = *body.info->calling_user_id;
  const auto role = role_for(**peer, !from_focus);
  if (!role) return fail(role);
  const Origin origin{*peer, *role};

  const auto type = body.info->session_type;
  if (type != SessionType::private_call && type != SessionType::first_to_answer)
    return sip::refuse(sip::Warning::no_controlling_function,
                       "session-type is neither private nor first-to-answer");
  call.first_to_answer = type == SessionType::first_to_answer;
  if (const auto parties = read_parties(origin, body, call); !parties) return fail(parties);
  believe_claims(call, *body.info);
  call.commencement = sip::read_commencement(request);
  call.replaces = request.header("Replaces").value_or("");
  if (!call.replaces.empty() && call.transferred != policy::Claim::granted)
    return sip::refuse(sip::Warning::no_transfer, "only a transferred call may replace another");
  if (!body.sdp || !body.sdp->speech) return sip::refuse(488, "no AMR-WB speech stream is offered");

  invitation.content = screen(registry_.settings, **peer, from_focus, request, std::move(body));
  call.callers_alias = invitation.content.body.info->functional_alias;
  vouch_for(call, *invitation.content.body.info);
  read_call_headers(invitation, request, true);
  invitation.from_sibling = is_sibling(registry_.settings, **peer);
  return admit(origin, invitation).map([&] { return origin; });
}

sip::Decided<> PeerRequests::read_parties(const Origin& origin, const bodies::Body& body,
                                          policy::CallRequest& call) const {
  const bodies::McpttInfo& info = *body.info;
  if (origin.role == Towards::terminating && info.request_uri) {
    call.targets = {*info.request_uri};
  } else {
    read_targets(call, body);
    if (origin.role == Towards::terminating && call.targets.size() != 1) call = {call.caller};
  }
  if (call.targets.empty() ? !call.called_alias : call.targets.size() > 1 && !call.first_to_answer)
    return sip::refuse(sip::Warning::no_called_party, "the call names nobody, or too many");
  if (call.targets.empty()) return may_reach(registry_, *origin.peer, *call.called_alias);
  for (const auto& target : call.targets) {
    if (auto allowed = may_reach(registry_, *origin.peer, target); !allowed) return allowed;
  }

  // A node that serves the callee sees for itself whether the alias is held.
  const auto& alias = info.called_functional_alias;
  if (alias && call.targets.size() == 1 &&
      (registry_.settings.participating || registry_.activations.holds(call.targets.front(), *alias)))
    call.called_alias = alias;
  if (!is_partner(registry_.settings, *origin.peer))
    call.hops.first_callee = info.forwarded_by.value_or(McpttId());
  return {};
}

// The call that our controlling node brings back has been admitted once already.
sip::Decided<> PeerRequests::admit(const Origin& origin, Invitation& invitation) const {
  if (origin.role == Towards::terminating && !is_partner(registry_.settings, *origin.peer) &&
      !invitation.from_sibling)
    return {};
  return admit_call(registry_.settings, controlling_.calls(), invitation.content.body, invitation);
}

}  // namespace mcptt::server
