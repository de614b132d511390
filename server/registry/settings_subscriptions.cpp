#include "server/registry/settings_subscriptions.hpp"

#include "stack/sip/content.hpp"

namespace mcptt::server {

SettingsSubscriptions::SettingsSubscriptions(const Registry& registry)
    : registry_(registry), watchers_(registry, [this](const McpttId& user) { return settings_of(user); }) {
  registry.bindings.listen([this](const McpttId& user) { watchers_.notify(user); });
}

void SettingsSubscriptions::on_subscribe(sip::IncomingRequest request, const bodies::Body& body) {
  const auto info = body.info.value_or(bodies::McpttInfo{});
  const auto device = registry_.access.sender(request, info.client_id);
  if (!device) return registry_.endpoint.refuse(request, device.error());
  const McpttId& user = (*device)->user;
  if (info.request_uri.value_or(user) != user) {
    return registry_.endpoint.refuse(request, {.status = 403, .text = "these are another user's settings"});
  }
  watchers_.add(std::move(request), **device, user);
}

sip::Draft SettingsSubscriptions::settings_of(const McpttId& user) const {
  bodies::PocSettings settings;
  for (const auto* device : registry_.bindings.of(user)) {
    settings.entities.push_back({.id = device->client.str(), .answer_mode = device->answer_mode});
  }
  return sip::with_content({.settings = std::move(settings)});
}

}  // namespace mcptt::server
