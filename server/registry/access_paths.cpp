// How a request gets to a device.
#include "server/registry/access.hpp"

#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

std::string as_loose_route(const std::string& uri) { return find_parameter(uri, "lr") ? uri : uri + ";lr"; }

}  // namespace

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
