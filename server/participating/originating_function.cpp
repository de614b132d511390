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

bool name_the_same_dialog(std::string_view one, std::string_view other) {
  const auto first = sip::Replaces::parse(one);
  const auto second = sip::Replaces::parse(other);
  return first && second && first->is_same_dialog(*second);
}

bool claims_emergency(const bodies::Body& body) { return body.info && body.info->emergency == true; }

// The call names nobody unless every entry is a user, or the one entry is the alias that it says it is.
void read_targets(policy::CallRequest& call, const bodies::Body& body) {
  if (body.info && body.info->call_to_functional_alias == true) {
    if (body.recipients.size() == 1) call.called_alias = FunctionalAlias::parse(body.recipients.front());
    return;
  }
  for (const auto& uri : body.recipients) {
    auto target = McpttId::parse(uri);
    if (!target) return call.targets.clear();
    call.targets.push_back(std::move(*target));
  }
}

// What the callee is told on this server's word. Without a grant, nobody has forwarded the call.
void vouch_for(const policy::CallRequest& call, bodies::McpttInfo& info) {
  info.calling_user_id = call.caller;
  info.called_functional_alias = call.called_alias;
  if (call.transferred == Claim::granted) info.call_transfer = true;
  if (call.forwarded == Claim::granted) {
    info.call_forwarding = true;
  } else {
    info.immediate_forwardings.reset();
    info.other_forwardings.reset();
  }
}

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
  hand_over(std::move(invitation), std::move(leg));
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

// Step 1. Whether an emergency is authorised is for the controlling function to say.
sip::Decided<> OriginatingFunction::admit(const bodies::Body& body, Invitation& invitation) const {
  read_targets(invitation.call, body);
  const auto most_calls = registry_.settings.limits.calls;
  if (most_calls == 0 || controlling_.calls() < most_calls) return {};
  invitation.over_limit = {.status = 500, .text = "too many calls"};
  if (claims_emergency(body)) return {};
  return tl::unexpected(*invitation.over_limit);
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
  invitation.caller_position = registry_.positions.of(call.caller);
  invitation.max_forwards = request.max_forwards.value_or(invitation.max_forwards) - 1;
  return {};
}

void OriginatingFunction::hand_over(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  const policy::CallRequest& call = invitation.call;
  if (call.transferred == Claim::granted)
    grants_.remove(call.caller, Grant::Kind::transfer, call.targets.front());
  if (call.forwarded == Claim::granted)
    grants_.remove(call.caller, Grant::Kind::forwarding, call.targets.front());
  controlling_.take_call(std::move(invitation), std::move(caller));
}

void OriginatingFunction::turn_down(sip::IncomingRequest& request, const Invitation& invitation,
                                    const sip::Refusal& refusal) {
  registry_.endpoint.refuse(request, refusal);
  note_refusal(invitation, refusal);
}

void OriginatingFunction::note_refusal(const Invitation& invitation, const sip::Refusal& refusal) {
  CallRecord record = record_of(invitation.call, invitation.reference);
  record.refusal = refusal;
  journal_.add(record);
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
// caller's list.
void OriginatingFunction::read_aliases(policy::CallRequest& call, const bodies::McpttInfo& info) const {
  const auto held = [&](const McpttId& user, const std::optional<FunctionalAlias>& alias) {
    return alias && registry_.activations.holds(user, *alias) ? alias : std::nullopt;
  };
  call.callers_alias = held(call.caller, info.functional_alias);
  if (call.targets.size() == 1) call.called_alias = held(call.targets.front(), info.called_functional_alias);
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
    const bool granted =
        grant != nullptr && (call.replaces.empty() || name_the_same_dialog(call.replaces, grant->replaces));
    call.transferred = granted ? Claim::granted : Claim::unfounded;
  }
  if (info.immediate_forwardings) call.hops.immediate = info.immediate_forwardings->size();
  if (info.other_forwardings) call.hops.other = info.other_forwardings->size();
  if (info.call_forwarding != true) return;
  const Grant* grant = grant_of(Grant::Kind::forwarding);
  call.forwarded = grant != nullptr ? Claim::granted : Claim::unfounded;
  if (grant == nullptr) return;
  call.hops = {std::max(call.hops.immediate, grant->hops.immediate),
               std::max(call.hops.other, grant->hops.other), grant->hops.first_callee};
}

sip::Decided<> OriginatingFunction::within_call_limit(const McpttId& caller) const {
  if (!slots_.is_full(caller)) return {};
  return refuse(Warning::too_many_private_calls, caller.str() + " has reached limits.calls_per_user");
}

sip::Decided<> OriginatingFunction::would_allow(const McpttId& caller, const McpttId& callee) const {
  const auto* profile = registry_.directory.profile(caller);
  if (profile == nullptr) return refuse(Warning::user_unknown, "no profile is stored for " + caller.str());
  // The profile comes first here, since logging on would not cure what it forbids.
  if (const auto allowed = policy::may_originate(*profile, {caller, {callee}}); !allowed)
    return fail(allowed);
  if (registry_.bindings.of(caller).empty())
    return refuse(Warning::user_unknown, caller.str() + " has no binding");
  return within_call_limit(caller);
}

}  // namespace mcptt::server
