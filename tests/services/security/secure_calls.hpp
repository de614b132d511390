#pragma once

#include "stack/keys/mikey.hpp"
#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp.hpp"
#include "tests/services/eavesdropping.hpp"
#include "tests/services/sessions/sessions.hpp"
#include "tests/system/kms.hpp"

namespace mcptt::test {

using client::Authorised;
using client::Encryption;
using client::KeyRefused;

inline bool is_speech(const Packet& packet) { return is_media(packet) && !media::is_rtcp(packet.bytes); }
inline bool is_srtcp(const Packet& packet) {
  return is_media(packet) && !is_between_servers(packet) && media::is_rtcp(packet.bytes);
}
// Floor control or session control, whose packet type stays in clear.
inline bool is_control(const Packet& packet) { return is_srtcp(packet) && packet.bytes[1] == '\xcc'; }
// The MKI of SRTP or SRTCP.
inline std::uint32_t key_id_of(const Packet& packet) {
  return media::read32(packet.bytes, packet.bytes.size() - 4);
}

// Real clients with keys, and the real server.
class SecureCalls : public WithSessions {
 protected:
  explicit SecureCalls(Issuer which = Issuer::home) : kms(*this, which) {}

  // It signals by UDP, so that a test can alter its messages.
  User& add(const ProfileDocument& profile, std::optional<client::Security> security,
            std::size_t sessions = 0) {
    return add_with_sessions(profile, sessions, [&](client::Settings& settings) {
      uses_udp(settings);
      settings.security = security;
    });
  }
  // These have no CSK, so the wire shows their XML and their Connects.
  User& add_keyed(const char* name, Encryption encryption = Encryption::required, std::size_t sessions = 0) {
    return add(trusted(name), client::Security{kms.source_for(uri_of(name)), encryption}, sessions);
  }
  User& add_impostor(const char* name, std::size_t sessions) {
    return add(trusted(name), client::Security{kms.source_for(uri_of(name), Issuer::impostor)}, sessions);
  }

  void expect_call(User& one, User& other, bool encrypted) {
    ASSERT_TRUE(is_connected(one, other) && is_connected(other, one)) << one.refusal();
    EXPECT_EQ(one.last<Connected>().encrypted, encrypted);
    EXPECT_EQ(other.last<Connected>().encrypted, encrypted);
    expect_conversation(one, other);
  }
  void expect_encrypted_call(User& one, User& other) { expect_call(one, other, true); }
  void call_talk_and_part(User& caller, User& callee, bool encrypted = true,
                          const client::CallOptions& options = {}) {
    caller.call(callee, options);
    expect_call(caller, callee, encrypted);
    caller.hang_up();
    EXPECT_EQ(callee.calls(), 0U);
  }

  Packet last_packet(const Wire::Filter& matches) const {
    const auto found = std::find_if(network.packets().rbegin(), network.packets().rend(), matches);
    if (found == network.packets().rend()) throw std::runtime_error("there has been no such packet");
    return *found;
  }
  Packet last_from(User& user, bool (*is_kind)(const Packet&)) const {
    return last_packet([&](const Packet& one) { return one.from.host == host_of(user) && is_kind(one); });
  }
  Packet last_to(User& user, bool (*is_kind)(const Packet&)) const {
    return last_packet([&](const Packet& one) { return one.to.host == host_of(user) && is_kind(one); });
  }
  std::uint32_t speech_key_id() const { return key_id_of(last_packet(is_speech)); }

  // From now on, in each SIP message that has `from` and whose `end` is the user's.
  void rewrite(User& user, Address Packet::*end, const std::string& from, const std::string& to) {
    network.drop_if([this, host = host_of(user), end, from, to](const Packet& packet) {
      if ((packet.*end).host != host || packet.bytes.find(from) == std::string::npos) return false;
      const auto length = [](const std::string& text) {
        return fmt::format("Content-Length: {}\r\n", text.size() - text.find("\r\n\r\n") - 4);
      };
      const auto altered = replaced(packet.bytes, from, to);
      network.inject(packet.from, packet.to, replaced(altered, length(packet.bytes), length(altered)));
      return true;
    });
  }

  Kms kms;
};

// The parameters are the caller's sessions and the callee's.
class SecurePairing : public SecureCalls, public testing::WithParamInterface<std::tuple<int, int>> {
 protected:
  void TearDown() override { expect_nothing_left(); }

  const std::size_t callers_sessions = static_cast<std::size_t>(std::get<0>(GetParam()));
  const std::size_t callees_sessions = static_cast<std::size_t>(std::get<1>(GetParam()));
};

}  // namespace mcptt::test
