#include "stack/base/flow.hpp"

#include "stack/base/text.hpp"

namespace mcptt {

std::string_view to_string(Protocol protocol) { return protocol == Protocol::udp ? "udp" : "tcp"; }

std::optional<Protocol> parse_protocol(std::string_view text) {
  for (const auto protocol : {Protocol::udp, Protocol::tcp}) {
    if (equals_ignoring_case(text, to_string(protocol))) return protocol;
  }
  return std::nullopt;
}

std::optional<ListenAddress> ListenAddress::parse(std::string_view text) {
  const auto [name, rest] = cut(text, ':');
  const auto protocol = parse_protocol(name);
  const auto address = Address::parse(rest);
  if (!protocol || !address) return std::nullopt;
  return ListenAddress{*protocol, *address};
}

std::string ListenAddress::to_string() const {
  return std::string(mcptt::to_string(protocol)) + ":" + address.to_string();
}

std::optional<NextHop> NextHop::parse(std::string_view uri) {
  constexpr std::uint16_t sip_port = 5060;
  auto [scheme, rest] = cut(uri, ':');
  if (!equals_ignoring_case(scheme, "sip")) return std::nullopt;
  if (const auto at = rest.find('@'); at != std::string_view::npos) rest.remove_prefix(at + 1);
  const auto [place, parameters] = cut(cut(rest, '?').first, ';');

  auto address = Address::parse(place);
  if (const auto host = address ? std::nullopt : Host::parse(place)) address = Address{*host, sip_port};
  if (!address || address->port == 0) return std::nullopt;

  NextHop hop{*address, std::nullopt};
  if (const auto transport = find_parameter(parameters, "transport")) {
    hop.protocol = parse_protocol(*transport);
    if (!hop.protocol) return std::nullopt;
  }
  return hop;
}

}  // namespace mcptt
