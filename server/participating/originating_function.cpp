#include "server/participating/originating_function.hpp"

#include "policy/private_call.hpp"
#include "server/participating/on_demand_leg.hpp"
#include "server/participating/screening.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
namespace {

using sip::refuse;
using sip::Warning;

// Empty unless every entry names a user.
std::vector<McpttId> targets_of(const bodies::Body& body) {
  std::vector<McpttId> targets;
  for (const auto& uri : body.recipients) {
    auto target = McpttId::parse(uri);
    if (!target) return {};
    targets.push_back(std::move(*target));
  }
  return targets;
}

}  // namespace

void OriginatingFunction::on_invite(sip::IncomingRequest request) {
  CallRecord record;
  const Binding* device = nullptr;
  auto invitation = check(request, record, device);
  if (!invitation) {
    record.reference = request.message().call_id;
    record.refusal = std::move(invitation.error());
    registry_.endpoint.refuse(request, *record.refusal);
    return journal_.add(record);
  }
  auto leg = std::make_unique<OnDemandCaller>(registry_, slots_.take(invitation->caller), *device,
                                              std::move(request));
  controlling_.take_call(std::move(*invitation), std::move(leg));
}

sip::Decided<Invitation> OriginatingFunction::check(const sip::IncomingRequest& request, CallRecord& record,
                                                    const Binding*& sender) const {
  const sip::Message& message = request.message();
  // Step 1
  const auto most_calls = registry_.settings.limits.calls;
  if (most_calls != 0 && controlling_.calls() >= most_calls) return refuse(500, "too many calls");

  auto body = sip::read_content(message);
  if (!body) return fail(body);
  if (PublicIdentity::parse(message.request_uri) != registry_.settings.psi) {
    return refuse(404, "the Request-URI is no public service identity of this server");
  }
  Invitation call{.targets = targets_of(*body), .reference = std::string(message.call_id)};
  if (!call.targets.empty()) record.callee = call.targets.front();

  // Steps 3 and 4
  const auto device = registry_.access.sender(request, body->info ? body->info->client_id : std::nullopt);
  if (!device) return fail(device);
  sender = *device;
  record.caller = call.caller = sender->user;
  const policy::Profile& caller = *registry_.directory.profile(call.caller);

  // Steps 5 to 7
  if (!body->info || body->info->session_type != bodies::SessionType::private_call) {
    return refuse(Warning::no_controlling_function, "session-type is not private");
  }
  // Steps 8 to 11
  const auto asked = sip::read_commencement(message);
  const auto allowed = policy::may_originate(caller, {.targets = call.targets,
                                                      .commencement = asked,
                                                      .transferred = body->info->call_transfer == true,
                                                      .forwarded = body->info->call_forwarding == true});
  if (!allowed) return fail(allowed);
  // Step 14
  if (!body->sdp || !body->sdp->speech) return refuse(488, "no AMR-WB speech stream is offered");
  // Step 18
  const auto commencement = policy::onward_commencement(caller, asked);
  if (!commencement) return fail(commencement);
  if (const auto limit = within_call_limit(call.caller); !limit) return fail(limit);
  if (!message.contact) return refuse(400, "Missing Contact");

  call.commencement = *commencement;
  call.content = screen(message, std::move(*body), &caller);
  call.content.body.info->calling_user_id = call.caller;
  call.max_forwards = message.max_forwards.value_or(call.max_forwards) - 1;
  return call;
}

sip::Decided<> OriginatingFunction::within_call_limit(const McpttId& caller) const {
  if (!slots_.is_full(caller)) return {};
  return refuse(Warning::too_many_private_calls, caller.str() + " has reached limits.calls_per_user");
}

sip::Decided<> OriginatingFunction::would_allow(const McpttId& caller, const McpttId& callee) const {
  const auto* profile = registry_.directory.profile(caller);
  if (profile == nullptr) return refuse(Warning::user_unknown, "no profile is stored for " + caller.str());
  // The profile comes first here, since logging on would not cure what it forbids.
  if (auto allowed = policy::may_originate(*profile, {.targets = {&callee, 1}}); !allowed) return allowed;
  if (registry_.bindings.of(caller).empty())
    return refuse(Warning::user_unknown, caller.str() + " has no binding");
  return within_call_limit(caller);
}

}  // namespace mcptt::server
