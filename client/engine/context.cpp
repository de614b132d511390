#include "client/engine/context.hpp"

#include <utility>

#include "stack/base/text.hpp"
#include "stack/bodies/body.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::client {
namespace {

Settings completed(Settings settings, Random& random) {
  settings.server.protocol = settings.server.protocol.value_or(Protocol::tcp);
  if (settings.identity.empty()) settings.identity = *PublicIdentity::parse(settings.user.str());
  if (settings.client_id.empty()) settings.client_id = *ClientId::parse("urn:uuid:" + random.uuid());
  if (settings.sip_account && settings.sip_account->user.empty())
    settings.sip_account->user = cut(settings.identity.str(), ':').second;
  settings.call_checks = settings.call_checks.value_or(settings.sip_account ? 5s : 0s);
  settings.idle_checks = settings.idle_checks.value_or(settings.sip_account ? 30s : 0s);
  return settings;
}

sip::Endpoint::Settings endpoint_settings(const Settings& settings, const Context& context) {
  const Host& server = settings.server.address.host;
  sip::Endpoint::Settings endpoint{.agent = "mcptt-client",
                                   .methods = {sip::Method::info, sip::Method::notify, sip::Method::message},
                                   .accept = std::string(bodies::accepted_types()),
                                   .trusted = {{server, static_cast<unsigned>(server.octets().size() * 8)}},
                                   .outbound_proxy = settings.server,
                                   .session_timer = {settings.session_expires, true}};
  endpoint.transport.tls = {.other_servers = settings.server_trust, .on_failure = settings.on_tls_failure};
  endpoint.transport.tap = [&context](bool sent, const Flow&, std::string_view text) {
    context.trace(WireMessage::Channel::sip, sent, text);
  };
  return endpoint;
}

}  // namespace

Context::Context(Loop& loop, Settings settings, Engine::EventHandler on_event, sip::Endpoint::User& user)
    : settings_(completed(std::move(settings), loop.random())),
      on_event_(std::move(on_event)),
      delivery_(loop.clock()),
      unregistered_(loop.clock()),
      keys_(loop, settings_, [this](Event event) { tell(std::move(event)); }),
      credentials_(settings_, loop.random()),
      endpoint_(loop, endpoint_settings(settings_, *this), user) {}

sip::Request Context::new_request(sip::Method method) {
  const std::string& identity = settings_.identity.str();
  // REGISTER and PUBLISH are about the user (RFC 3261 10.2, RFC 3903 4.1).
  const bool about_us = method == sip::Method::register_ || method == sip::Method::publish;
  auto request =
      endpoint_.new_request(method, settings_.psi.str(), identity, about_us ? identity : settings_.psi.str());
  request.draft.add(settings_.assert_identity ? "P-Asserted-Identity" : "P-Preferred-Identity",
                    sip::name_address(identity));
  request.protection = keys_.hop();
  if (method == sip::Method::register_) return request;
  request.route = service_route_;
  request.draft.add("P-Preferred-Service", sip::mcptt_service);
  return request;
}

sip::Request Context::new_invite() {
  sip::Request request = new_request(sip::Method::invite);
  sip::add_accept_contact(request.draft);
  request.draft.add("Recv-Info", sip::info_package);
  return request;
}

void Context::send(sip::Request request, OnFinal on_final, SipCredentials::Tries tries) {
  if (!credentials_.has_password()) return send_once(std::move(request), std::move(on_final));
  sip::Request first = credentials_.sign(request, tries);
  send_once(std::move(first), [this, request = std::move(request), on_final = std::move(on_final),
                               tries = std::move(tries)](const sip::Message& response) mutable {
    if (credentials_.takes_challenge(response, tries)) {
      ++request.cseq;
      send(std::move(request), std::move(on_final), std::move(tries));
    } else if (on_final) {
      on_final(response);
    }
  });
}

void Context::send_once(sip::Request request, OnFinal on_final) {
  endpoint_.client_transactions().send(
      std::move(request), settings_.server,
      [this, on_final = std::move(on_final)](const sip::Message& response, const Flow&) {
        note_response(response);
        if (on_final && !response.is_provisional()) on_final(response);
      });
}

// The SUBSCRIBE is sent from here, since a subscriber would take a challenge for the end.
std::shared_ptr<sip::Subscriber> Context::subscribe(sip::Request request,
                                                    const sip::Subscriber::Handlers& handlers) {
  const std::string tag(sip::tag_of(request.from));
  auto subscriber = std::make_shared<sip::Subscriber>(endpoint_, request, handlers);
  endpoint_.add_usage(tag, subscriber);
  send(std::move(request), [this, tag, ended = handlers.ended](const sip::Message& response) {
    const auto live = std::static_pointer_cast<sip::Subscriber>(endpoint_.usage(tag));
    if (!live || response.is_success()) return;
    live->abandon();
    ended(credentials_.refusal_in(response));
  });
  return subscriber;
}

// The server's own 403 has a Warning. An S-CSCF that has lost the user may say 504.
void Context::note_response(const sip::Message& response) {
  const bool from_core = (response.status == 403 || response.status == 504) && !response.header("Warning");
  const bool about_registration =
      response.method == sip::Method::register_ || response.method == sip::Method::options;
  const Instant now = loop().clock().now();
  if (!from_core || about_registration || !settings_.sip_account || now < next_registration_) return;
  next_registration_ = now + 10s;
  unregistered_.start(0s, on_unregistered_);
}

sip::LocalContact Context::contact() { return {"mcptt", sip::feature_tags}; }

bool Context::allows(policy::Permission permission, bool otherwise) const {
  return settings_.profile ? settings_.profile->allows(permission) : otherwise;
}

Duration Context::up_to(Duration interval) {
  return interval - interval / 400 * (loop().random().next32() % 100);
}

EmergencyStates Context::emergency_with(const McpttId& peer) const {
  const auto entry = emergencies_.find(peer);
  return entry == emergencies_.end() ? EmergencyStates{} : entry->second;
}

void Context::set_emergency_with(const McpttId& peer, const EmergencyStates& states) {
  emergencies_.erase(peer);
  if (states != EmergencyStates{}) emergencies_.emplace(peer, states);
}

void Context::tell(Event event) {
  events_.push_back(std::move(event));
  if (delivery_.running()) return;
  delivery_.start(0s, [this] {
    for (const auto& waiting : std::exchange(events_, {})) on_event_(waiting);
  });
}

void Context::trace(WireMessage::Channel channel, bool sent, std::string_view bytes) const {
  if (settings_.trace) settings_.trace({channel, sent, bytes});
}

}  // namespace mcptt::client
