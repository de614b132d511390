// TS 24.379 7.3.2: service authorisation by REGISTER.
#include "server/registry/key_without_token.hpp"
#include "server/registry/service_authorisation.hpp"
#include "server/trace/tracer.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/header_grammar.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::server {

struct ServiceAuthorisation::Registration {
  std::optional<PublicIdentity> identity;
  bodies::McpttInfo info;
  std::string route;  // the S-CSCF, when it is the one that registers
  std::uint32_t seconds = 0;
  std::optional<std::string> sharing_token;
  std::optional<std::vector<PublicIdentity>> associated;

  void apply_to(Binding& binding, WallTime now) const {
    binding.registered_until = now + std::chrono::seconds(seconds);
    if (route.empty()) return;
    binding.route = route;
    binding.sharing_token = sharing_token;
  }
};

namespace {

sip::Draft registration_answer(const sip::Message& request, std::uint32_t seconds) {
  sip::Draft answer;
  answer.add("Expires", seconds);
  if (request.contact && seconds > 0) {
    answer.add("Contact", sip::name_address(request.contact->uri) + ";expires=" + std::to_string(seconds));
  }
  return answer;
}

struct InnerRegister {
  std::optional<bodies::McpttInfo> info;
  bool shares_resources = false;
};

// A third-party REGISTER holds the client's own, and perhaps the response to it (TS 24.229 5.4.1.7A).
sip::Decided<InnerRegister> read_inner_register(const sip::Message& outer,
                                                const std::vector<std::string>& messages) {
  InnerRegister found;
  for (const auto& text : messages) {
    auto inner = sip::parse(text);
    inner.message.protection = outer.protection;
    if (!inner.message.is_request() || inner.message.method != sip::Method::register_) continue;
    found.shares_resources = equals_ignoring_case(inner.message.token("Resource-Share"), "supported");
    // The delimiter of a multipart body may have taken its last line end, so a defect does not matter.
    auto body = sip::read_content(inner.message);
    if (!body && body.error().status != 415) return fail(body);
    if (body) return InnerRegister{std::move(body->info), found.shares_resources};
  }
  return found;
}

// RFC 7315 4.1. Nothing unless the core has included its answer to the client.
std::optional<std::vector<PublicIdentity>> associated_identities(const std::vector<std::string>& messages) {
  for (const auto& text : messages) {
    const auto inner = sip::parse(text);
    if (!inner.message.is_success()) continue;
    std::vector<sip::NameAddress> addresses;
    for (const auto& header : inner.message.headers) {
      if (header.is("P-Associated-URI")) sip::parse_name_addresses(header.value, addresses);
    }
    std::vector<PublicIdentity> identities;
    for (const auto& address : addresses) {
      if (auto identity = PublicIdentity::parse(address.uri)) identities.push_back(std::move(*identity));
    }
    return identities;
  }
  return std::nullopt;
}

}  // namespace

auto ServiceAuthorisation::read_registration(const sip::Message& request, bodies::Body body) const
    -> sip::Decided<Registration> {
  Registration registration{.seconds = sip::expiry_of(request)};
  const bool third_party = registry_.access.behind_core() && !body.info;
  if (third_party) {
    registration.identity = PublicIdentity::parse(request.to.uri);
    if (request.contact && request.contact->uri != "*" && request.from.uri != request.to.uri) {
      registration.route = request.contact->uri;
    }
    registration.associated = associated_identities(body.sip_messages);
  } else {
    registration.identity = registry_.access.identity_of_sender(request);
    if (!registration.identity) registration.identity = PublicIdentity::parse(request.to.uri);
  }
  if (third_party && registration.identity && body.sip_messages.empty()) {
    // A core may pass on only the client's first REGISTER. What that one said then stands.
    const auto devices = registry_.bindings.at(*registration.identity);
    if (!devices.empty()) registration.sharing_token = devices.front()->sharing_token;
  } else if (!body.info) {
    auto inner = read_inner_register(request, body.sip_messages);
    if (!inner) return fail(inner);
    body.info = std::move(inner->info);
    if (inner->shares_resources && request.contact)
      registration.sharing_token = sip::registration_token_in(request.contact->parameters);
  }
  if (body.info) registration.info = std::move(*body.info);
  return registration;
}

void ServiceAuthorisation::on_register(sip::IncomingRequest request, bodies::Body body, const Key& key) {
  const auto registration = read_registration(request.message(), std::move(body));
  if (!registration && registration.error().status == 403) return refuse(request, registration.error());
  if (!registration) return registry_.endpoint.refuse(request, registration.error());
  if (registration->identity && (!registration->route.empty() || registration->seconds == 0)) {
    core_registrations_.note(*registration->identity, registration->route, registration->sharing_token,
                             registration->seconds);
    if (registration->associated)
      core_registrations_.associate(*registration->identity, *registration->associated);
    if (registration->seconds > 0) watches_.on_registered(*registration->identity);
  }
  if (key && key->is_new() && !registration->info.access_token && registration->seconds > 0)
    return refuse(request, key_without_token());
  if (!registration->info.access_token || registration->seconds == 0) {
    return renew_registration(std::move(request), *registration);
  }

  auto binding = authorise(request, registration->info, registration->identity, key);
  if (!binding) return;
  // A re-registration repeats the token, but must not take the user's calls from a later device.
  if (binding->registered_until) {
    binding->authorised_at = registry_.bindings.find(binding->user, binding->client)->authorised_at;
  }
  registration->apply_to(*binding, registry_.clock().wall());
  auto answer = registration_answer(request.message(), registration->seconds);
  accept(std::move(request), std::move(answer), std::move(*binding));
}

// Refreshes or ends what the sender already holds. For anyone else it changes nothing: a PUBLISH may follow.
void ServiceAuthorisation::renew_registration(sip::IncomingRequest request,
                                              const Registration& registration) {
  if (registry_.tracer.is_on()) registry_.tracer.attribute(request);
  const Origin origin = registry_.access.behind_core()
                            ? Origin(registration.identity.value_or(PublicIdentity()))
                            : Origin(request.flow());
  std::vector<Binding> devices;
  for (const auto* device : registry_.bindings.at(origin)) {
    if (registration.info.client_id.value_or(device->client) == device->client) devices.push_back(*device);
  }
  auto answer = registration_answer(request.message(), registration.seconds);
  // Without a Contact, a REGISTER only asks (RFC 3261 10.2.3).
  if (devices.empty() || (!request.message().contact && !request.message().header("Expires"))) {
    request.respond(200, answer);
    return;
  }
  const auto stored = registry_.held_answers.hold(std::move(request), std::move(answer));
  for (auto& device : devices) {
    const auto done = &device == &devices.back() ? stored : nullptr;
    registration.apply_to(device, registry_.clock().wall());
    registration.seconds == 0 ? registry_.bindings.remove(device, done)
                              : registry_.bindings.put(device, done);
  }
}

}  // namespace mcptt::server
