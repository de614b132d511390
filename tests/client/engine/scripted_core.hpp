#pragma once

#include <fmt/core.h>

#include "client/engine/digest.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {

// Alice's client, and a scripted IMS core in front of it.
class ScriptedCore : public System {
 protected:
  static constexpr std::string_view password = "open sesame";
  static constexpr std::string_view service_route = "Service-Route: <sip:orig@scscf.ims.example.org;lr>\r\n";

  User& start(const Adjust& adjust = {}) {
    User& alice = add_device("alice", [&](client::Settings& settings) {
      settings.server = {core.local(), Protocol::udp};
      settings.local = address("10.1.0.1:5060");
      settings.identity = *PublicIdentity::parse("sip:alice@ims.example.org");
      settings.sip_account = {.password = std::string(password)};
      if (adjust) adjust(settings);
    });
    alice.engine().authorise();
    network.settle();
    return alice;
  }

  // Challenged, registered and authorised.
  User& log_on(std::string_view registered = service_route, const Adjust& adjust = {}) {
    User& alice = start(adjust);
    challenge(core.take("REGISTER"), 401, "n1");
    core.reply(core.take("REGISTER"), 200, registered);
    accept_publish();
    return alice;
  }

  const Sip& accept_publish() {
    const Sip& request = core.take("PUBLISH");
    core.reply(request, 200, "SIP-ETag: e1\r\n");
    return request;
  }

  static std::string challenge_of(std::string_view nonce, std::string_view more = {}) {
    return fmt::format(R"(Digest realm="ims.example.org", nonce="{}", qop="auth"{})", nonce, more);
  }

  void challenge(const Sip& request, int status, std::string_view nonce, std::string_view more = {}) {
    core.reply(
        request, status,
        fmt::format("{}-Authenticate: {}\r\n", status == 401 ? "WWW" : "Proxy", challenge_of(nonce, more)));
  }

  // Whether that header proves the password for this very request.
  static bool proves(const Sip& request, std::string_view header, const std::string& challenge,
                     std::uint32_t count = 1) {
    const std::string value = request.header(header);
    const auto at = value.find("cnonce=\"");
    if (at == std::string::npos) return false;
    return value == client::digest_answer(client::DigestChallenge::parse(challenge).value(),
                                          {"alice@ims.example.org", password, request.message.method_name,
                                           request.message.request_uri,
                                           cut(std::string_view(value).substr(at + 8), '"').first, count});
  }

  Peer core{network, address("10.2.0.1:5060"), address("10.1.0.1:5060")};
};

}  // namespace mcptt::test
