// What only a participating and a controlling node together can show.
#include "tests/services/eavesdropping.hpp"
#include "tests/services/partners/partners.hpp"

namespace mcptt::test {
namespace {

class SeparateRoles : public Redirection {
 protected:
  SeparateRoles() : Redirection(1, Layout::roles) {}
  const Host participating = address("192.0.2.1:1").host;
  const Host controlling = address("192.0.2.2:1").host;
};

TEST_F(SeparateRoles, CallPassesTheControllingNodeAndSoDoItsSpeechAndFloor) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  network.forget_packets();
  alice.call(bob);
  const auto said = alice.talk(100ms);
  EXPECT_EQ(bob.heard(), said);
  EXPECT_EQ(ladder(controlling), (Kinds{"< INVITE", "> INVITE", "> 100 INVITE", "< 100 INVITE",
                                        "< 200 INVITE", "> ACK", "> 200 INVITE", "< ACK"}));
  EXPECT_EQ(server.controller().media_counters().floor_grants, 1U);
  EXPECT_EQ(server.node().media_counters().floor_grants, 0U);
  for (const auto& packet : network.packets()) {
    if (packet.from.host == controlling || packet.to.host == controlling) {
      EXPECT_TRUE(is_between_servers(packet));
    }
  }
}

TEST_F(SeparateRoles, FloorMessageThatOvertakesTheAnswerIsKeptForIt) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  bool lost = false;
  network.drop_if([&](const Packet& packet) {
    return packet.from.host == controlling && packet.bytes.starts_with("SIP/2.0 200") &&
           !std::exchange(lost, true);
  });
  alice.call(bob, {.request_floor = false});
  network.advance(500ms);
  EXPECT_TRUE(lost);
  EXPECT_EQ(alice.count<media::FloorIdle>(), 1U);
  network.drop_if({});
}

TEST_F(SeparateRoles, ControllingNodeServesNoClients) {
  server.provision({"alice"});
  add_peer();
  Peer client(network, address("10.9.0.1:5060"), {controlling, 5060});
  EXPECT_EQ(client.ask(publish(client, "alice")).code(), "403");
}

TEST_F(SeparateRoles, DeadControllingNodeFailsTheCallWithinTheTransactionTimeout) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  server.stop_second();
  alice.call(bob);
  network.advance(32s);
  EXPECT_EQ(alice.refusal(), "408");
  expect_nothing_left();
}

TEST_F(SeparateRoles, TwoNodesWithTheSameRolePassNothingBackAndForth) {
  server.adjust_second = [](config::Settings& settings) {
    std::swap(settings.controlling, settings.participating);
  };
  auto& alice = add_user("alice");
  alice.call(add_user("bob"));
  EXPECT_EQ(alice.refusal(), "404/142");
  expect_nothing_left();
}

// The partner knows only the controlling node.
TEST_F(SeparateRoles, PartnerIsReachedAndHeardThroughTheControllingNode) {
  server.settings.partners = {peer_at("192.0.2.3", partner_domain)};
  auto& alice = add_user("alice");
  Peer partner(network, address("192.0.2.3:5060"), {controlling, 5060});
  alice.call(id_of(abroad("carol")));
  const Sip& request = partner.take("INVITE");
  EXPECT_EQ(request.from.host, controlling);
  partner.reply(request, 486);
  EXPECT_EQ(alice.refusal(), "486");

  EXPECT_EQ(partner.ask(focus_invite(partner, abroad("carol"), "alice")).code(), "200");
  EXPECT_EQ(alice.last<Connected>().peer, id_of(abroad("carol")));
}

}  // namespace
}  // namespace mcptt::test
