#include "server/registry/service_authorisation.hpp"

#include <algorithm>

#include "server/trace/tracer.hpp"
#include "stack/base/text.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {

ServiceAuthorisation::ServiceAuthorisation(const Registry& registry, security::TokenVerifier verifier,
                                           keys::KeySource key_source, std::vector<Loop*> key_workers)
    : registry_(registry),
      verifier_(std::move(verifier)),
      core_registrations_(registry.clock(), registry.bindings),
      watches_(registry, core_registrations_),
      uploads_(registry, std::move(key_source), std::move(key_workers),
               [this](sip::IncomingRequest request, sip::Decided<Key> key) {
                 on_readable(std::move(request), std::move(key));
               }) {}

void ServiceAuthorisation::on_request(sip::IncomingRequest request) {
  if (registry_.access.behind_core() && !registry_.access.is_core(request.flow()))
    return refuse(request, {.status = 403, .cause = "the source is not in ims.trusted"});
  uploads_.take(std::move(request));
}

void ServiceAuthorisation::on_readable(sip::IncomingRequest request, sip::Decided<Key> key) {
  if (!key) return refuse(request, key.error());
  const bool registers = request.message().method == sip::Method::register_;
  auto body = sip::read_content(request.message());
  // A REGISTER may carry what other services need, and nothing for us.
  if (!body && registers && body.error().status == 415) body = bodies::Body{};
  if (!body && *key && registry_.tracer.is_on())
    registry_.tracer.attribute(request, McpttId::parse((*key)->user).value_or(McpttId()));
  if (!body && body.error().status == 403) return refuse(request, body.error());
  if (!body) return registry_.endpoint.refuse(request, body.error());
  registers ? on_register(std::move(request), std::move(*body), *key)
            : on_publish(std::move(request), *body, *key);
}

void ServiceAuthorisation::refuse(sip::IncomingRequest& request, const sip::Refusal& refusal) {
  ++failures_;
  registry_.log.write(Severity::warning, LogLine("authorisation_refused")
                                             .add("source", request.flow().remote.to_string())
                                             .add("reason", refusal.cause));
  registry_.endpoint.refuse(request, refusal);
}

std::optional<Binding> ServiceAuthorisation::authorise(sip::IncomingRequest& request,
                                                       const bodies::McpttInfo& info,
                                                       const std::optional<PublicIdentity>& identity,
                                                       const Key& key) {
  auto binding = check(request, info, identity, key);
  if (registry_.tracer.is_on())
    registry_.tracer.note_log_on(request, *info.access_token, binding ? binding->user : McpttId());
  if (!binding) {
    refuse(request, binding.error());
    return std::nullopt;
  }
  if (key) registry_.keys.adopt(*key, *binding);
  LogLine line("authorised");
  line.add("source", request.flow().remote.to_string())
      .add("user", binding->user.str())
      .add("client", binding->client.str());
  registry_.log.write(Severity::info, binding->sealed_key.empty() ? line : line.add("protected", "true"));
  return std::move(*binding);
}

sip::Decided<Binding> ServiceAuthorisation::check(const sip::IncomingRequest& request,
                                                  const bodies::McpttInfo& info,
                                                  const std::optional<PublicIdentity>& identity,
                                                  const Key& key) {
  const auto failed = [](std::string cause) {
    return sip::refuse(sip::Warning::authorisation_failed, std::move(cause));
  };
  const WallTime now = registry_.clock().wall();
  const auto claims = verifier_.verify(*info.access_token, now);
  if (!claims && verifier_.lacks_key_for(*info.access_token)) {
    if (on_unknown_token_key_) on_unknown_token_key_();
    if (verifier_.awaits_keys())
      return tl::unexpected(sip::Refusal{.status = 503, .cause = "auth.jwks_url has given no keys yet"});
  }
  if (!claims) return failed(claims.error().message);
  const auto* profile = registry_.directory.profile(claims->mcptt_id);
  if (profile == nullptr) return failed("no profile is stored for " + claims->mcptt_id.str());
  if (!profile->enabled) return failed("Status is false for " + profile->id.str());
  if (!identity) return failed("the request names no public user identity");

  // A REGISTER names the identity that its renewals will name.
  const bool registers = request.message().method == sip::Method::register_;
  const auto bound = registers ? *identity : core_registrations_.identity_to_bind(*identity, profile->id);
  // A client that gives no ID is known by its identity.
  const ClientId client = info.client_id ? *info.client_id : *ClientId::parse(bound.str());
  const Binding* earlier = registry_.bindings.find(profile->id, client);
  Binding binding{.user = profile->id, .client = client, .identity = bound};
  if (!registry_.access.behind_core()) binding.flow = request.flow();
  if (earlier != nullptr && origin_of(*earlier) == origin_of(binding)) binding = *earlier;
  if (const auto fits = check_key(request, key, binding); !fits) return fail(fits);
  if (earlier == nullptr) {
    if (const auto room = make_room(*profile, binding); !room) return fail(room);
  }
  // Later than the user's other devices, whatever the wall clock has done meanwhile.
  const auto others = registry_.bindings.of(profile->id);
  binding.authorised_at = others.empty() ? now : std::max<WallTime>(now, others.front()->authorised_at + 1us);
  return binding;
}

// Without a new key, the device keeps the one that it has only if this request came under that.
sip::Decided<> ServiceAuthorisation::check_key(const sip::IncomingRequest& request, const Key& key,
                                               Binding& device) {
  using sip::Warning;
  if (!key) {
    if (request.message().protection != registry_.keys.of(device)) device.sealed_key.clear();
    if (registry_.keys.can_serve(device)) return {};
    return sip::refuse(Warning::undecryptable,
                       "the service configuration demands protection, and there is no CSK");
  }
  if (McpttId::parse(key->user) != device.user) {
    uploads_.count(KeyUploads::Outcome::wrong_party);
    return sip::refuse(Warning::authorisation_failed, "the CSK is signed by another user than the token's");
  }
  if (!registry_.keys.is_replay(*key, device)) return {};
  uploads_.count(KeyUploads::Outcome::replayed);
  return sip::refuse(Warning::authorisation_failed, "the CSK has been uploaded before");
}

sip::Decided<> ServiceAuthorisation::make_room(const policy::Profile& user, const Binding& joining) {
  const auto provisioned = user.max_authorizations ? user.max_authorizations
                                                   : registry_.directory.service_config().max_authorizations;
  const std::size_t limit = provisioned ? *provisioned : registry_.settings.limits.devices_per_user;
  const auto devices = registry_.bindings.of(user.id);
  if (devices.size() < limit) return {};

  // A device that has died cannot log off, and must not lock its user out. Our own limit is only there to
  // bound memory, so under it the oldest gives way.
  const auto gone = std::find_if(devices.rbegin(), devices.rend(), [&](const Binding* device) {
    return device->flow && (device->flow == joining.flow || !registry_.access.path_to(*device));
  });
  if (provisioned && (gone == devices.rend() || devices.size() > limit)) {
    return sip::refuse(sip::Warning::too_many_authorisations,
                       user.id.str() + " has " + std::to_string(devices.size()) + " devices");
  }
  const bool limit_was_lowered = devices.size() > limit;
  registry_.bindings.remove(gone != devices.rend() ? **gone : *devices.back());
  return limit_was_lowered ? make_room(user, joining) : sip::Decided<>();
}

bool ServiceAuthorisation::takes(const sip::Message& request) {
  return request.method == sip::Method::register_ ||
         (request.method == sip::Method::publish &&
          equals_ignoring_case(request.token("Event"), "poc-settings"));
}

void ServiceAuthorisation::accept(sip::IncomingRequest request, sip::Draft answer, Binding binding) {
  const auto devices = registry_.bindings.of(binding.user);
  if (std::any_of(devices.begin(), devices.end(),
                  [&](auto* other) { return other->client != binding.client; })) {
    answer = sip::with_content({.info = bodies::McpttInfo{.multiple_devices = true}}, std::move(answer));
  }
  registry_.bindings.put(std::move(binding),
                         registry_.held_answers.hold(std::move(request), std::move(answer)));
}

}  // namespace mcptt::server
