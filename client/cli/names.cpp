#include "client/cli/names.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <memory>

#include "stack/base/text.hpp"
#include "stack/net/socket.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::client {
namespace {

constexpr std::string_view alias_prefix = "alias:";

// IPv4 where there is a choice, as the server listens there unless told otherwise.
Result<Host> look_up(const std::string& name) {
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(name.c_str(), nullptr, nullptr, &found); error != 0) {
    return fail(fmt::format("cannot look up {}: {}", name, gai_strerror(error)));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> list(found, freeaddrinfo);
  while (found->ai_family != AF_INET && found->ai_next != nullptr) found = found->ai_next;
  net::SocketAddress address;
  std::memcpy(address.data(), found->ai_addr, std::min(found->ai_addrlen, net::SocketAddress::capacity));
  return address.address().host;
}

std::string as_sip_uri(std::string_view server) {
  const std::string lower = to_lower(server);
  return (lower.starts_with("sip:") || lower.starts_with("sips:") ? "" : "sip:") + std::string(server);
}

}  // namespace

Result<McpttId> user_named(std::string_view name, std::string_view domain) {
  if (names_an_alias(name)) return fail(fmt::format("\"{}\" is an alias, where a user is needed", name));
  auto user = McpttId::parse(name);
  if (!name.empty() && name.find(':') == std::string_view::npos) {
    const bool has_domain = name.find('@') != std::string_view::npos;
    user = McpttId::parse(has_domain ? fmt::format("sip:{}", name) : fmt::format("sip:{}@{}", name, domain));
  }
  if (!user) return fail(fmt::format("\"{}\" is neither a user's name nor a sip: or tel: URI", name));
  return *user;
}

Result<std::vector<McpttId>> users_named(std::string_view names, std::string_view domain) {
  std::vector<McpttId> users;
  for (const auto name : split(names, ",")) {
    const auto user = user_named(name, domain);
    if (!user) return fail(user);
    users.push_back(*user);
  }
  return users;
}

bool names_an_alias(std::string_view name) { return name.starts_with(alias_prefix); }

Result<FunctionalAlias> alias_named(std::string_view name, std::string_view domain) {
  const auto uri = user_named(name.substr(names_an_alias(name) ? alias_prefix.size() : 0), domain);
  if (!uri) return fail(fmt::format("\"{}\" is neither an alias's name nor a sip: or tel: URI", name));
  return *FunctionalAlias::parse(uri->str());
}

Result<Target> target_named(std::string_view name, std::string_view domain) {
  const auto as_target = [](auto named) { return Target(std::move(named)); };
  return names_an_alias(name) ? alias_named(name, domain).map(as_target)
                              : user_named(name, domain).map(as_target);
}

std::string uri_of(const Target& target) {
  return std::visit([](const auto& identity) { return identity.str(); }, target);
}

std::string short_name(std::string_view uri) { return std::string(cut(cut(uri, ':').second, '@').first); }

std::string_view name_of(bodies::Service service) {
  constexpr std::array<std::string_view, 5> names{"call-back", "cancel-call-back", "remote-call", "transfer",
                                                  "forwarding"};
  return names.at(static_cast<std::size_t>(service));
}

std::string_view name_of(Urgency urgency) {
  constexpr std::array<std::string_view, 3> names{"low", "normal", "high"};
  return names.at(static_cast<std::size_t>(urgency));
}

// A version 8 UUID (RFC 9562 5.8).
std::optional<SessionPolicy> session_policy_named(std::string_view name) {
  if (name == "on-demand") return SessionPolicy::on_demand;
  return name == "pre-established" ? std::optional(SessionPolicy::pre_established) : std::nullopt;
}

ClientId client_id_for(const McpttId& user, std::string_view device) {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::string octets = security::hmac_sha256(user.str(), fmt::format("{}\n{}", host.data(), device));
  octets.resize(16);
  octets[6] = static_cast<char>((octets[6] & 0x0f) | 0x80);
  octets[8] = static_cast<char>((octets[8] & 0x3f) | 0x80);
  std::string urn = "urn:uuid:";
  for (std::size_t i = 0; i < octets.size(); ++i) {
    if (i == 4 || i == 6 || i == 8 || i == 10) urn += '-';
    urn += fmt::format("{:02x}", static_cast<unsigned char>(octets[i]));
  }
  return *ClientId::parse(urn);
}

std::string host_name_in(std::string_view server) {
  const std::string uri = as_sip_uri(server);
  const auto place = cut(uri, ':').second;
  return NextHop::parse(uri) ? "" : std::string(place.substr(0, place.find_first_of(":;")));
}

Result<NextHop> server_named(std::string_view name) {
  std::string uri = as_sip_uri(name);
  if (const auto hop = NextHop::parse(uri)) return *hop;

  // With any address in the name's stead, the rest must make sense.
  const std::string host = host_name_in(name);
  auto hop = NextHop::parse(uri.replace(uri.find(':') + 1, host.size(), "0.0.0.0"));
  if (!hop || host.empty()) {
    return fail(
        fmt::format("\"{}\" is neither HOST:PORT nor a URI such as sip:192.0.2.1:5060;transport=udp", name));
  }
  return look_up(host).map([&](const Host& address) {
    return NextHop{{address, hop->address.port}, hop->protocol};
  });
}

}  // namespace mcptt::client
