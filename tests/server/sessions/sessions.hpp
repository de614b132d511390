#pragma once

#include <fmt/core.h>

#include "tests/server/sessions/handset.hpp"
#include "tests/stack/media/octets.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {

using Fields = ControlPacket::Fields;
using Datagrams = std::vector<std::string>;

enum class Deployment : std::uint8_t { standalone, behind_core };

inline ProfileDocument permitted(const char* name, const char* permission) {
  ProfileDocument profile{name};
  profile.permissions.insert(permission);
  return profile;
}

// Alice and Bob have logged on with automatic answer, and have no session yet. Their bindings outlast a
// restart, which puts changed settings to use.
class Sessions : public System, public ::testing::WithParamInterface<Deployment> {
 protected:
  // Behind a core, each handset is its own S-CSCF.
  Handset& add_handset(const char* name, std::string_view client = "urn:uuid:1") {
    if (GetParam() == Deployment::behind_core) server.put_behind_core();
    server.provision({name});
    Peer& peer = add_peer();
    peer.identity = fmt::format("sip:{}.{}@ims.example.org", name, handsets_.size());
    Handset& handset = handsets_.emplace_back(network, peer);
    if (server.settings.ims) {
      peer.usual_headers = "P-Asserted-Identity: <" + peer.identity + ">\r\n";
      register_by_core(handset);
    }
    publication_ = &peer.ask(publish(peer, name, client));
    return handset;
  }

  // TS 24.229 5.4.1.7
  static void register_by_core(Handset& handset, std::string_view contact_parameters = {},
                               const Part& body = {}) {
    Peer& peer = handset.sip;
    const auto headers = fmt::format("Contact: <sip:{};transport=udp>{}\r\nExpires: 600000\r\n",
                                     peer.local().to_string(), contact_parameters);
    std::string request = peer.write("REGISTER", psi, headers, body);
    request.replace(request.find(peer.identity), peer.identity.size(),
                    "sip:scscf.ims.example.org");  // in From
    EXPECT_EQ(peer.ask(request).code(), "200");
  }

  // Of the handset that was added last.
  void log_off(Handset& handset) {
    const auto headers =
        "Event: poc-settings\r\nExpires: 0\r\nSIP-If-Match: " + publication_->header("SIP-ETag") + "\r\n";
    EXPECT_EQ(handset.sip.ask(handset.sip.write("PUBLISH", psi, headers)).code(), "200");
  }

  std::size_t sessions() { return server.node().table_sizes().sessions; }
  std::size_t calls() { return server.node().table_sizes().calls; }

  // From Alice's session to Bob's. Gives the call's identity.
  std::string connect_sessions() {
    EXPECT_EQ(alice.call("bob").code(), "200");
    bob.accept_connect();
    return alice.accept_connect().call();
  }

  static void expect_heard(HandsetMedia& talker, HandsetMedia& listener) {
    talker.press();
    talker.take("Granted");
    listener.rtp.take_all();
    const auto packet = talker.speak();
    EXPECT_EQ(listener.rtp.take_all(), Datagrams{packet});
  }

  // A whole call from Alice's session to Bob, who has none.
  void expect_alice_can_call() {
    alice.media.take_all();
    ASSERT_EQ(alice.call("bob").code(), "200");
    bob.answer(bob.sip.take("INVITE"));
    const auto call = alice.accept_connect().call();
    expect_heard(alice.media, bob.media);
    EXPECT_EQ(alice.leave(call).code(), "200");
    bob.sip.reply(bob.sip.take("BYE"), 200);
  }

 private:
  std::list<Handset> handsets_;
  const Sip* publication_ = nullptr;

 protected:
  Handset& alice = add_handset("alice");
  Handset& bob = add_handset("bob");
};

inline std::string deployment_name(const ::testing::TestParamInfo<Deployment>& info) {
  return info.param == Deployment::standalone ? "Standalone" : "BehindCore";
}

#define IN_BOTH_DEPLOYMENTS(suite)                                                                      \
  INSTANTIATE_TEST_SUITE_P(, suite, ::testing::Values(Deployment::standalone, Deployment::behind_core), \
                           deployment_name)

}  // namespace mcptt::test
