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

}  // namespace

Result<McpttId> user_named(std::string_view name, std::string_view domain) {
  auto user = McpttId::parse(name);
  if (!name.empty() && name.find(':') == std::string_view::npos) {
    const bool has_domain = name.find('@') != std::string_view::npos;
    user = McpttId::parse(has_domain ? fmt::format("sip:{}", name) : fmt::format("sip:{}@{}", name, domain));
  }
  if (!user) return fail(fmt::format("\"{}\" is neither a user's name nor a sip: or tel: URI", name));
  return *user;
}

// A version 8 UUID (RFC 9562 5.8).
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

Result<NextHop> server_named(std::string_view name) {
  std::string_view place = to_lower(name).starts_with("sip:") ? name.substr(4) : name;
  if (const auto hop = NextHop::parse(fmt::format("sip:{}", place))) return *hop;

  // With any address in the name's stead, the rest must make sense.
  const std::string host(place.substr(0, place.find_first_of(":;")));
  auto hop = NextHop::parse(fmt::format("sip:0.0.0.0{}", place.substr(host.size())));
  if (!hop || host.empty()) {
    return fail(
        fmt::format("\"{}\" is neither HOST:PORT nor a URI such as sip:192.0.2.1:5060;transport=udp", name));
  }
  return look_up(host).map([&](const Host& address) {
    return NextHop{{address, hop->address.port}, hop->protocol};
  });
}

}  // namespace mcptt::client
