// The values that say how SIP is reached, and how it reaches others.
#include <fmt/core.h>

#include "config/values.hpp"
#include "stack/base/text.hpp"

namespace mcptt::config {
namespace {

// A target, which list_of() can name when it comes twice.
struct WrittenTarget {
  HopTarget target;
  std::string uri;

  const std::string& to_string() const { return uri; }
  bool operator==(const WrittenTarget& other) const { return target == other.target; }
};

Result<WrittenTarget> written_target(const toml::node& node) {
  const auto uri = text()(node);
  if (!uri) return fail(uri);
  const auto target = HopTarget::parse(*uri);
  // With a comma or a space, it is several URIs in one string.
  if (target && (!target->name.empty() || !target->hop.address.host.is_unspecified()) &&
      uri->find_first_of(", ") == std::string::npos)
    return WrittenTarget{*target, *uri};
  return fail(
      fmt::format("\"{}\" is not a URI such as sip:scscf.example.org or sip:192.0.2.1:5060;transport=udp, "
                  "whose transport is udp, tcp or tls; several go in a list in square brackets",
                  *uri));
}

}  // namespace

Parser<NextHops> next_hop() {
  return [](const toml::node& node) -> Result<NextHops> {
    const auto written = one_or_list_of<WrittenTarget>(written_target)(node);
    if (!written) return fail(written);
    std::vector<HopTarget> targets;
    targets.reserve(written->size());
    for (const auto& one : *written) targets.push_back(one.target);
    NextHops hops(std::move(targets));
    if (hops.any_by_tls() && !hops.all_by_tls())
      return fail("must use TLS for all of its hops or for none, since nothing falls back from TLS");
    return hops;
  };
}

Parser<Address> name_server() {
  return [](const toml::node& node) -> Result<Address> {
    const auto value = text()(node);
    if (!value) return fail(value);
    const auto host = Host::parse(*value);
    const auto server = host ? Address{*host, 53} : Address::parse(*value);
    if (server && server->port != 0 && !server->host.is_unspecified()) return *server;
    return fail(fmt::format(
        "\"{}\" is not an IP address, with or without a port, as 192.0.2.53 or [::1]:5353", *value));
  };
}

Parser<AdvertisedAddress> advertised_address() {
  return [](const toml::node& node) -> Result<AdvertisedAddress> {
    const auto value = text()(node);
    if (!value) return fail(value);
    const auto bare = Host::parse(*value);
    const auto colon = bare ? std::string::npos : value->rfind(':');
    AdvertisedAddress advertised{.host = value->substr(0, colon)};
    if (colon != std::string::npos)
      advertised.port = parse_number<std::uint16_t>(value->substr(colon + 1)).value_or(0);
    const auto host = Host::parse(advertised.host);
    if (advertised.port == 0 || (host ? host->is_unspecified() : !is_host_name(advertised.host))) {
      return fail(fmt::format(
          "\"{}\" is not an IP address or a name that peers can reach, with or without a port, as "
          "203.0.113.1 or ptt.example.org:5060",
          *value));
    }
    if (host && host->family() == Family::v6) advertised.host = "[" + host->to_string() + "]";
    return advertised;
  };
}

}  // namespace mcptt::config
