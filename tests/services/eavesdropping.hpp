#pragma once

#include <fmt/core.h>

#include "stack/protection/key_management.hpp"
#include "tests/system/system.hpp"

// What someone who records the wire can read.
namespace mcptt::test {

inline bool is_media(const Packet& packet) { return packet.from.port != 5060 && packet.to.port != 5060; }

// Between the two nodes of a layout, where no CSK applies.
inline bool is_between_servers(const Packet& packet) {
  const Subnet servers = Subnet::parse("192.0.2.0/30").value();
  return servers.contains(packet.from.host) && servers.contains(packet.to.host);
}

// The value of the first a=key-mgmt; empty when there is none.
inline std::string key_management_in(std::string_view text) {
  constexpr std::string_view name = "a=key-mgmt:";
  const auto at = text.find(name);
  return std::string(at == std::string_view::npos ? "" : cut(text.substr(at + name.size()), '\r').first);
}

// The elements and lists of forwarding hold plain URIs, which the schema gives no way to encrypt.
inline bool is_held_outside_forwarding(std::string_view text, std::string_view secret) {
  for (auto at = text.find(secret); at != std::string_view::npos; at = text.find(secret, at + 1)) {
    auto tag = text.rfind('<', at);
    if (text.substr(0, at).ends_with("<uri-entry>sip:")) tag = text.rfind('<', text.rfind("-list>", at));
    if (tag == std::string_view::npos || !text.substr(tag).starts_with("<forward")) return true;
  }
  return false;
}

inline std::set<std::string> secrets_of(const std::vector<User*>& users) {
  std::set<std::string> secrets{"desk@", "desk%40"};
  for (User* user : users) {
    const client::Settings& settings = user->engine().settings();
    const std::string id = settings.user.str().substr(std::string_view("sip:").size());
    secrets.insert({id, replaced(id, "@", "%40"), settings.access_token,
                    settings.client_id.str().substr(std::string_view("urn:uuid:").size())});
    for (const auto& frame : user->heard()) secrets.insert(media::pack_amr_wb({&frame, 1}, settings.packing));
  }
  return secrets;
}

// The first packet on a client's hop with a frame that one of them heard, their token, client ID or MCPTT ID,
// the alias `desk`, or floor or session control in clear. Empty when there is none.
inline std::string first_leak(const std::vector<Packet>& packets, const std::vector<User*>& users) {
  const auto secrets = secrets_of(users);
  for (const auto& packet : packets) {
    if (is_between_servers(packet)) continue;
    const std::string& bytes = packet.bytes;
    if (is_media(packet) &&
        (bytes.find("MCPT") != std::string::npos || bytes.find("MCPC") != std::string::npos))
      return "control in clear from " + packet.from.to_string();
    const auto key_message = protection::mikey_in(key_management_in(bytes)).value_or("");
    for (const auto& secret : secrets) {
      if (is_held_outside_forwarding(bytes, secret) || key_message.find(secret) != std::string::npos)
        return fmt::format("{} in {}", secret, bytes);
    }
  }
  return {};
}

}  // namespace mcptt::test
