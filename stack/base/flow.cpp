#include "stack/base/flow.hpp"

#include "stack/base/text.hpp"

namespace mcptt {

std::string_view to_string(Protocol protocol) {
  if (protocol == Protocol::tls) return "tls";
  return protocol == Protocol::udp ? "udp" : "tcp";
}

std::optional<Protocol> parse_protocol(std::string_view text) {
  for (const auto protocol : {Protocol::udp, Protocol::tcp, Protocol::tls}) {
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

bool asks_for_tls(std::string_view uri) {
  const auto [scheme, rest] = cut(uri, ':');
  const auto parameters = cut(cut(rest.substr(rest.find('@') + 1), '?').first, ';').second;
  return equals_ignoring_case(scheme, "sips") ||
         equals_ignoring_case(find_parameter(parameters, "transport").value_or(""), "tls");
}

std::optional<NextHop> NextHop::parse(std::string_view uri) {
  const bool by_tls = asks_for_tls(uri);
  const std::uint16_t sip_port = by_tls ? 5061 : 5060;
  auto [scheme, rest] = cut(uri, ':');
  if (!equals_ignoring_case(scheme, "sip") && !equals_ignoring_case(scheme, "sips")) return std::nullopt;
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
  // RFC 3261 26.2.2: in a sips: URI, transport=tcp means TLS.
  if (by_tls && hop.protocol == Protocol::udp) return std::nullopt;
  if (by_tls) hop.protocol = Protocol::tls;
  return hop;
}

}  // namespace mcptt
