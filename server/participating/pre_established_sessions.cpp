#include "server/participating/pre_established_sessions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/participating/screening.hpp"
#include "server/participating/session_leg.hpp"
#include "stack/bodies/offer_answer.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/refer.hpp"

namespace mcptt::server {
namespace {

tl::unexpected<sip::Refusal> not_allowed(std::string_view reason, std::string cause) {
  return tl::unexpected(sip::Refusal{403, sip::Warning::function_not_allowed,
                                     fmt::format("function not allowed due to {}", reason),
                                     std::move(cause)});
}

std::string registration_token_of(const sip::Message& invite) {
  for (const auto& header : invite.headers) {
    if (!header.is("Feature-Caps")) continue;
    for (const auto value : split(header.value, ",")) {
      if (auto token = sip::registration_token_in(value); !token.empty()) return token;
    }
  }
  return {};
}

// The INVITE need not name the client, so of several that share a public identity the core's token tells
// which.
std::optional<ClientId> client_registered_with(const std::string& token,
                                               const std::vector<const Binding*>& devices) {
  const auto found = std::find_if(devices.begin(), devices.end(),
                                  [&](const Binding* device) { return device->sharing_token == token; });
  return token.empty() || found == devices.end() ? std::nullopt : std::optional((*found)->client);
}

// TS 24.229 7.2.13: a rule for each m-line, which is empty for one that is not in use. Each stream has a key
// of its own, so it shares with no other.
std::string resource_share(const bodies::Sdp& offer, std::string_view session, WallTime now) {
  std::string rules;
  for (std::size_t i = 0; i < offer.layout.size(); ++i) {
    if (i > 0) rules += ',';
    if (offer.layout[i].use != bodies::MediaLine::Use::none) rules += fmt::format("{}{}::UL-DL", session, i);
  }
  return fmt::format(R"(media-sharing;session-initiator;rules="{}";timestamp={})", rules,
                     std::chrono::duration_cast<std::chrono::seconds>(now.time_since_epoch()).count());
}

LogLine session_line(std::string_view event, const PreEstablishedSession& session) {
  LogLine line(event);
  line.add("user", session.user().str()).add("client", session.client().str()).add("session", session.name());
  return line;
}

}  // namespace

bool PreEstablishedSessions::is_asked_for(const sip::Message& invite, const bodies::Body& body) const {
  const auto& own_psi = registry_.settings.sessions.psi;
  if (own_psi && own_psi != registry_.settings.psi)
    return PublicIdentity::parse(invite.request_uri) == own_psi;
  // A telephone call that has strayed here names no callee either.
  const bool is_mcptt =
      (body.sdp && body.sdp->control) || sip::accepts_only_mcptt(invite) ||
      invite.header("Accept-Contact").value_or("").find("+g.3gpp.mcptt") != std::string_view::npos;
  return is_mcptt && body.recipients.empty() && !(body.info && body.info->session_type);
}

void PreEstablishedSessions::on_invite(sip::IncomingRequest request, bodies::Body body) {
  const auto device = check(request, body);
  if (!device) {
    LogLine line("session_refused");
    line.add("source", request.flow().remote.to_string()).add("status", device.error().status);
    registry_.log.write(Severity::info, line.add("reason", device.error().explain()));
    return registry_.endpoint.refuse(request, device.error());
  }
  sip::Draft answer = asserting_our_identity(registry_.settings);
  if ((*device)->sharing_token)
    answer.add("Resource-Share", resource_share(*body.sdp, request.local_tag(), registry_.clock().wall()));
  const auto session = std::make_shared<PreEstablishedSession>(
      registry_, *this, **device, media_.new_session(body.sdp->speech->rtp.host.family()));
  session->open(std::move(request), std::move(*body.sdp), std::move(answer));
  by_name_.emplace(session->name(), session);
  by_user_[session->user()].push_back(session);
  users_.insert(session->user());
  registry_.log.write(Severity::info, session_line("session_opened", *session));
}

sip::Decided<const Binding*> PreEstablishedSessions::check(const sip::IncomingRequest& invite,
                                                           const bodies::Body& body) const {
  const config::Settings& settings = registry_.settings;
  const sip::Message& message = invite.message();
  if (PublicIdentity::parse(message.request_uri) != settings.sessions.psi.value_or(settings.psi))
    return sip::refuse(404, "the Request-URI is no public service identity of this server");
  const std::string token = registration_token_of(message);
  auto client = body.info ? body.info->client_id : std::nullopt;
  if (!client) client = client_registered_with(token, registry_.access.devices_of_sender(invite));
  auto device = registry_.access.sender(invite, client);
  if (!device) return not_allowed("user authorisation", device.error().cause);
  const McpttId& user = (*device)->user;
  if (!registry_.directory.profile(user)->enabled)
    return not_allowed("user authorisation", "Status is false for " + user.str());

  if (settings.sessions.require_resource_sharing && (*device)->sharing_token != token)
    return not_allowed("pre-established session not supported", "sessions.require_resource_sharing");
  if (of(user).size() >= settings.limits.sessions_per_user)
    return not_allowed("the number of pre-established sessions", "limits.sessions_per_user");
  if (!body.sdp || !body.sdp->speech) return sip::refuse(488, "no AMR-WB speech stream is offered");
  const Family family = body.sdp->speech->rtp.host.family();
  if (!media_.has_address(family) || !bodies::is_within(*body.sdp, family))
    return sip::refuse(488, "no media address of that family");
  if (!message.contact) return sip::refuse(400, "Missing Contact");
  return device;
}

void PreEstablishedSessions::on_leaving_refer(sip::IncomingRequest request, std::string_view call) {
  auto session = named_by(request);
  if (!session && session.error().warning == sip::Warning::user_unknown) session.error().status = 403;
  if (!session) return registry_.endpoint.refuse(request, session.error());
  SessionLeg* leg = (*session)->leg();
  if (leg != nullptr && !leg->is_named(sip::user_part_of(call)))
    return registry_.endpoint.refuse(request, {.status = 481, .text = "that call is not in this session"});

  // With no call in the session, this has crossed a Disconnect. A body that cannot be read ends the call too.
  const sip::Message& message = request.message();
  Content farewell = screen(registry_, (*session)->user(), message,
                            {.info = sip::read_content(message).value_or(bodies::Body{}).info});
  request.respond(200, accepting_refer(registry_, **session));
  if (leg != nullptr) leg->on_left(std::move(farewell));
}

auto PreEstablishedSessions::named_by(const sip::IncomingRequest& refer) const -> sip::Decided<Session> {
  if (const auto sender = registry_.access.sender(refer, std::nullopt); !sender) return fail(sender);
  const sip::Message& message = refer.message();
  const auto dialog = sip::read_target_dialog(message);
  if (!dialog) return sip::refuse(400, "Missing or bad Target-Dialog");

  // Clients differ on whose tag is the local one.
  auto entry = by_name_.find(dialog->to_tag);
  if (entry == by_name_.end()) entry = by_name_.find(dialog->from_tag);
  if (entry == by_name_.end() || !entry->second->dialog().dialog_name().is_same_dialog(*dialog))
    return sip::refuse(481, "Target-Dialog names no pre-established session");
  const Session& session = entry->second;
  const config::Settings& settings = registry_.settings;
  if (sip::user_part_of(message.request_uri) != session->name() &&
      PublicIdentity::parse(message.request_uri) != settings.sessions.psi.value_or(settings.psi))
    return sip::refuse(481, "the Request-URI is not that of the pre-established session");

  const Binding* sender = *registry_.access.sender(refer, session->client());
  if (sender->user != session->user() || sender->client != session->client())
    return sip::refuse(403, "this pre-established session is another client's");
  return session;
}

// An announced transfer needs a dialog of the call's own, to name and then to replace.
auto PreEstablishedSessions::free_for(const Binding& device, const Invitation& invitation) const -> Session {
  const bodies::Body& body = invitation.content.body;
  if (!body.sdp || !invitation.call.replaces.empty() || body.info->transfer_announced == true) return nullptr;
  Session best;
  for (const auto& session : of(device.user)) {
    const bool fits =
        session->client() == device.client && session->takes_call() && session->media().suits(*body.sdp);
    if (fits && (!best || best->is_releasing() || !session->is_releasing())) best = session;
  }
  return best;
}

void PreEstablishedSessions::check_devices_of(const McpttId& user) {
  for (const auto& session : std::vector(of(user))) session->check_device();
}

void PreEstablishedSessions::end_all() {
  while (!by_name_.empty()) by_name_.begin()->second->end("shutdown");
}

void PreEstablishedSessions::end_idle() {
  for (const auto& user : std::vector(users_.begin(), users_.end())) end_idle_of(user);
}

void PreEstablishedSessions::end_idle_of(const McpttId& user) {
  for (const auto& session : std::vector(of(user))) {
    if (!session->is_taken() && !session->is_releasing()) session->end("moved");
  }
}

void PreEstablishedSessions::remove(const PreEstablishedSession& session, std::string_view cause) {
  registry_.log.write(Severity::info, session_line("session_closed", session).add("ended_by", cause));
  by_name_.erase(session.name());
  const auto own = by_user_.find(session.user());
  std::erase_if(own->second, [&](const Session& one) { return one.get() == &session; });
  if (!own->second.empty()) return;
  users_.erase(own->first);
  by_user_.erase(own);
}

auto PreEstablishedSessions::of(const McpttId& user) const -> const std::vector<Session>& {
  static const std::vector<Session> none;
  const auto entry = by_user_.find(user);
  return entry == by_user_.end() ? none : entry->second;
}

}  // namespace mcptt::server
