#include "server/registry/access.hpp"

#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

std::string as_loose_route(const std::string& uri) { return find_parameter(uri, "lr") ? uri : uri + ";lr"; }

}  // namespace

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

std::optional<Path> Access::path_to(const Binding& device) const {
  if (device.flow) {
    if (!transport_.is_open(*device.flow)) return std::nullopt;
    return Path{device.identity.str(), {}, *device.flow};
  }
  if (!ims_) return std::nullopt;
  // An S-CSCF that is given by name stays in the route, and the configured hop resolves it.
  auto hop = NextHop::parse(device.route);
  if (!hop || (!hop->protocol && ims_->next_hop && ims_->next_hop->address == hop->address))
    hop = ims_->next_hop;
  // Where either of the two asks for TLS, nothing goes in clear text.
  if (ims_->next_hop && ims_->next_hop->protocol == Protocol::tls && hop->protocol != Protocol::tls)
    hop = ims_->next_hop;
  if (!hop || (asks_for_tls(device.route) && hop->protocol != Protocol::tls)) return std::nullopt;
  Path path{device.identity.str(), {}, *hop};
  if (!device.route.empty()) path.route.push_back(as_loose_route(device.route));
  return path;
}

}  // namespace mcptt::server
