// Who sent a request.
#include "server/registry/access.hpp"

namespace mcptt::server {

std::vector<const Binding*> Access::devices_of_sender(const sip::IncomingRequest& request) const {
  if (!ims_) return bindings_.at(request.flow());
  for (const auto& asserted : request.message().asserted_identities) {
    const auto identity = PublicIdentity::parse(asserted.uri);
    if (!identity) continue;
    if (auto devices = bindings_.at(*identity); !devices.empty()) return devices;
  }
  return {};
}

sip::Decided<const Binding*> Access::sender(const sip::IncomingRequest& request,
                                            const std::optional<ClientId>& client) const {
  const auto devices = devices_of_sender(request);
  if (devices.empty()) return sip::refuse(sip::Warning::user_unknown, "the sender has no binding");
  for (const auto* device : devices) {
    if (device->client == client) return device;
  }
  return devices.front();
}

std::optional<PublicIdentity> Access::identity_of_sender(const sip::Message& request) const {
  if (!ims_) return PublicIdentity::parse(request.from.uri);
  // RFC 3325 9.1 allows a sip: and a tel: identity, in either order.
  std::optional<PublicIdentity> chosen;
  for (const auto& asserted : request.asserted_identities) {
    auto identity = PublicIdentity::parse(asserted.uri);
    if (identity && (!chosen || chosen->str().starts_with("tel:"))) chosen = std::move(identity);
  }
  return chosen;
}

}  // namespace mcptt::server
