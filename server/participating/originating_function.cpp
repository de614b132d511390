#include "server/participating/originating_function.hpp"

#include <algorithm>

#include "server/participating/on_demand_caller.hpp"
#include "server/participating/screening.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
namespace {

using bodies::SessionType;
using policy::Claim;
using sip::refuse;
using sip::Warning;

}  // namespace

void OriginatingFunction::on_invite(sip::IncomingRequest request) {
  Invitation invitation{.reference = std::string(request.message().call_id)};
  auto body = sip::read_content(request.message());
  if (!body) return turn_down(request, invitation, body.error());
  if (sessions_.is_asked_for(request.message(), *body))
    return sessions_.on_invite(std::move(request), std::move(*body));

  const auto device = check_invite(request, std::move(*body), invitation);
  if (!device) return turn_down(request, invitation, device.error());
  auto leg = std::make_unique<OnDemandCaller>(registry_, slots_.take(invitation.call.caller), **device,
                                              std::move(request));
  ClientLeg& as_client = *leg;
  hand_over(std::move(invitation), as_client, std::move(leg));
}

sip::Decided<const Binding*> OriginatingFunction::check_invite(const sip::IncomingRequest& request,
                                                               bodies::Body body,
                                                               Invitation& invitation) const {
  const sip::Message& message = request.message();
  if (const auto room = admit(body, invitation); !room) return fail(room);
  if (PublicIdentity::parse(message.request_uri) != registry_.settings.psi) {
    return refuse(404, "the Request-URI is no public service identity of this server");
  }
  // Steps 3 and 4
  auto device = registry_.access.sender(request, body.info ? body.info->client_id : std::nullopt);
  if (!device) return device;
  const auto allowed = check(**device, message, sip::read_call_setup(message, std::move(body)), invitation);
  if (!allowed) return fail(allowed);
  if (!message.contact) return refuse(400, "Missing Contact");
  return device;
}

// Step 1
sip::Decided<> OriginatingFunction::admit(const bodies::Body& body, Invitation& invitation) const {
  read_targets(invitation.call, body);
  return admit_call(registry_.settings, controlling_.calls(), body, invitation);
}

// From step 5 on, an INVITE and a REFER are checked alike.
sip::Decided<> OriginatingFunction::check(const Binding& device, const sip::Message& request,
                                          sip::CallSetup asked, Invitation& invitation) const {
  policy::CallRequest& call = invitation.call;
  call.caller = device.user;
  call.callers_device = device.client;
  call.replaces = std::move(asked.replaces);
  call.commencement = asked.commencement;

  if (auto allowed = authorise(call, asked.body); !allowed) return allowed;
  // A redirected call takes the place of another, which may not have ended yet.
  if (auto limit = within_call_limit(call.caller); !limit && !call.redirected()) {
    if (!claims_emergency(asked.body)) return limit;
    invitation.over_limit = limit.error();
  }
  invitation.content = screen(registry_, call.caller, request, std::move(asked.body));
  vouch_for(call, *invitation.content.body.info);
  read_call_headers(invitation, request, registry_.access.behind_core());
  return {};
}

void OriginatingFunction::hand_over(Invitation invitation, ClientLeg& leg,
                                    std::unique_ptr<CallerLeg> caller) {
  const policy::CallRequest& call = invitation.call;
  leg.set_placed(placed_.begin(call));
  if (call.called_alias && call.targets.size() == 1)
    grants_.remove(call.caller, Grant::Kind::alias, call.targets.front());
  if (call.transferred == Claim::granted)
    grants_.remove(call.caller, Grant::Kind::transfer, call.targets.front());
  if (call.forwarded == Claim::granted)
    grants_.remove(call.caller, Grant::Kind::forwarding, call.targets.front());
  controlling_.take_call(std::move(invitation), std::move(caller));
}

void OriginatingFunction::turn_down(sip::IncomingRequest& request, const Invitation& invitation,
                                    const sip::Refusal& refusal) {
  registry_.endpoint.refuse(request, refusal);
  journal_.add_refused(invitation.call, invitation.reference, refusal);
}

// Leaves `call` as it goes on to the controlling function.
sip::Decided<> OriginatingFunction::authorise(policy::CallRequest& call, const bodies::Body& body) const {
  const policy::Profile& caller = *registry_.directory.profile(call.caller);
  // Steps 5 to 7
  const auto type = body.info ? body.info->session_type : std::nullopt;
  if (type != SessionType::private_call && type != SessionType::first_to_answer) {
    return refuse(Warning::no_controlling_function, "session-type is neither private nor first-to-answer");
  }
  call.first_to_answer = type == SessionType::first_to_answer;
  read_claims(call, *body.info);
  read_aliases(call, *body.info);
  // Steps 8 to 12, and 15a
  auto targets = policy::may_originate(caller, call);
  if (!targets) return fail(targets);
  call.targets = std::move(*targets);
  // Step 14
  if (!body.sdp || !body.sdp->speech) return refuse(488, "no AMR-WB speech stream is offered");
  // Step 18
  return policy::onward_commencement(caller, call.commencement).map([&](auto onward) {
    call.commencement = onward;
  });
}

// A request may name any alias. One counts only if its user holds it now, or else it would be a way round the
// caller's list. Of a partner's alias, only what that partner has just answered is known.
void OriginatingFunction::read_aliases(policy::CallRequest& call, const bodies::McpttInfo& info) const {
  const auto held = [&](const McpttId& user, const std::optional<FunctionalAlias>& alias) {
    return alias && registry_.activations.holds(user, *alias) ? alias : std::nullopt;
  };
  call.callers_alias = held(call.caller, info.functional_alias);
  if (call.targets.size() != 1 || !info.called_functional_alias) return;
  call.called_alias = held(call.targets.front(), info.called_functional_alias);
  for (const auto kind : {Grant::Kind::alias, Grant::Kind::forwarding}) {
    const Grant* grant = grants_.find(call.caller, kind, call.targets.front());
    if (grant != nullptr && grant->alias == info.called_functional_alias) call.called_alias = grant->alias;
  }
}

// Steps 11c and 11d. The client writes the forwarding lists, so the hops are never fewer than the grant says.
void OriginatingFunction::read_claims(policy::CallRequest& call, const bodies::McpttInfo& info) const {
  const auto grant_of = [&](Grant::Kind kind) {
    return call.targets.size() == 1 && !call.first_to_answer
               ? grants_.find(call.caller, kind, call.targets.front())
               : nullptr;
  };
  if (info.call_transfer == true || !call.replaces.empty()) {
    const Grant* grant = info.call_transfer == true ? grant_of(Grant::Kind::transfer) : nullptr;
    const bool granted = grant != nullptr &&
                         (call.replaces.empty() || sip::name_the_same_dialog(call.replaces, grant->replaces));
    call.transferred = granted ? Claim::granted : Claim::unfounded;
    if (granted) call.hops.chain = grant->hops.chain;
  }
  if (info.immediate_forwardings) call.hops.immediate = info.immediate_forwardings->size();
  if (info.other_forwardings) call.hops.other = info.other_forwardings->size();
  if (info.call_forwarding != true) return;
  const Grant* grant = grant_of(Grant::Kind::forwarding);
  call.forwarded = grant != nullptr ? Claim::granted : Claim::unfounded;
  if (grant == nullptr) return;
  call.hops = {std::max(call.hops.immediate, grant->hops.immediate),
               std::max(call.hops.other, grant->hops.other), grant->hops.first_callee, grant->hops.chain};
}

sip::Decided<> OriginatingFunction::within_call_limit(const McpttId& caller) const {
  if (!slots_.is_full(caller)) return {};
  return refuse(Warning::too_many_private_calls, caller.str() + " has reached limits.calls_per_user");
}

sip::Decided<> OriginatingFunction::would_allow(const policy::CallRequest& call) const {
  const McpttId& caller = call.caller;
  const auto* profile = registry_.directory.profile(caller);
  if (profile == nullptr) return refuse(Warning::user_unknown, "no profile is stored for " + caller.str());
  // The profile comes first here, since logging on would not cure what it forbids.
  if (const auto allowed = policy::may_originate(*profile, call); !allowed) return fail(allowed);
  if (const auto mode = policy::onward_commencement(*profile, call.commencement); !mode) return fail(mode);
  if (registry_.bindings.of(caller).empty())
    return refuse(Warning::user_unknown, caller.str() + " has no binding");
  return call.redirected() ? sip::Decided<>() : within_call_limit(caller);
}

}  // namespace mcptt::server
