#include "server/registry/service_authorisation.hpp"

#include <algorithm>

#include "stack/sip/content.hpp"

namespace mcptt::server {

std::optional<Binding> ServiceAuthorisation::authorise(sip::IncomingRequest& request,
                                                       const bodies::McpttInfo& info,
                                                       const std::optional<PublicIdentity>& identity) {
  auto binding = check(request.flow(), info, identity);
  LogLine line(binding ? "authorised" : "authorisation_refused");
  line.add("source", request.flow().remote.to_string());
  if (binding) {
    registry_.log.write(Severity::info,
                        line.add("user", binding->user.str()).add("client", binding->client.str()));
    return std::move(*binding);
  }
  ++failures_;
  registry_.log.write(Severity::warning, line.add("reason", binding.error().cause));
  sip::Draft answer;
  if (binding.error().status == 503) answer.add("Retry-After", 5);
  registry_.endpoint.refuse(request, binding.error(), std::move(answer));
  return std::nullopt;
}

sip::Decided<Binding> ServiceAuthorisation::check(const Flow& flow, const bodies::McpttInfo& info,
                                                  const std::optional<PublicIdentity>& identity) {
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

  // A client that gives no ID is known by its identity.
  const ClientId client = info.client_id ? *info.client_id : *ClientId::parse(identity->str());
  const Binding* earlier = registry_.bindings.find(profile->id, client);
  Binding binding{.user = profile->id, .client = client, .identity = *identity};
  if (!registry_.access.behind_core()) binding.flow = flow;
  if (earlier != nullptr && origin_of(*earlier) == origin_of(binding)) binding = *earlier;
  if (earlier == nullptr) {
    if (const auto room = make_room(*profile, binding); !room) return fail(room);
  }
  // Later than the user's other devices, whatever the wall clock has done meanwhile.
  const auto others = registry_.bindings.of(profile->id);
  binding.authorised_at = others.empty() ? now : std::max<WallTime>(now, others.front()->authorised_at + 1us);
  return binding;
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
  registry_.bindings.remove(gone != devices.rend() ? **gone : *devices.back());
  return {};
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
