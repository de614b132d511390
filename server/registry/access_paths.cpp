// How a request gets to a device.
#include "server/registry/access.hpp"

#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

std::string as_loose_route(const std::string& uri) { return find_parameter(uri, "lr") ? uri : uri + ";lr"; }

// The S-CSCF that was learnt at registration, and after it the configured hops. Where either asks for TLS,
// nothing goes in clear text.
std::optional<NextHops> hops_towards(const std::string& route, const std::optional<NextHops>& configured) {
  const bool by_tls = configured && configured->any_by_tls();
  const bool has_others = configured && (by_tls || !asks_for_tls(route));
  auto scscf = HopTarget::parse(route);
  if (!scscf || (by_tls && scscf->hop.protocol != Protocol::tls))
    return has_others ? configured : std::nullopt;

  std::vector<HopTarget> targets{*scscf};
  for (const auto& target : has_others ? configured->targets() : std::span<const HopTarget>()) {
    const bool same = target.name == scscf->name && target.hop.address == scscf->hop.address &&
                      target.has_port == scscf->has_port;
    if (!same) {
      targets.push_back(target);
    } else if (!targets.front().hop.protocol) {
      targets.front() = target;  // for its transport
    }
  }
  targets.front().is_route = true;
  return NextHops(std::move(targets));
}

}  // namespace

std::optional<Path> Access::path_to(const Binding& device) const {
  if (device.flow) {
    if (!transport_.is_open(*device.flow)) return std::nullopt;
    return Path{device.identity.str(), {}, *device.flow};
  }
  if (!ims_) return std::nullopt;
  auto hops = device.route.empty() ? ims_->next_hop : hops_towards(device.route, ims_->next_hop);
  if (!hops) return std::nullopt;
  Path path{device.identity.str(), {}, std::move(*hops)};
  if (!device.route.empty()) path.route.push_back(as_loose_route(device.route));
  return path;
}

}  // namespace mcptt::server
