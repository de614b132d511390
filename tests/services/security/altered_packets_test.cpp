// RFC 3711 3.3 and 3.4: packets that are altered, cut short or repeated are refused and counted.
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {
namespace {

using server::DropReason;

// Each octet after the first two, which tell what kind it is, altered in turn; and each shorter length.
std::vector<std::string> damaged(const std::string& packet, std::size_t shortest) {
  std::vector<std::string> copies;
  for (std::size_t at = 2; at < packet.size(); ++at) {
    copies.push_back(packet);
    copies.back()[at] ^= 1;
    if (at >= shortest) copies.push_back(packet.substr(0, at));
  }
  return copies;
}

class AlteredPackets : public SecureCalls, public testing::WithParamInterface<std::size_t> {
 protected:
  AlteredPackets() {
    kms.protect_everything();
    alice = &add_with_sessions(trusted("alice"), GetParam());
    bob = &add_with_sessions(trusted("bob"), GetParam());
    alice->call(*bob);
    expect_encrypted_call(*alice, *bob);
  }
  void TearDown() override { expect_conversation(*alice, *bob); }

  // The packet that `action` gives rise to, which does not arrive.
  Packet intercepted(const Wire::Filter& matches, const std::function<void()>& action) {
    network.drop_if(matches);
    action();
    network.drop_if({});
    return last_packet(matches);
  }
  std::size_t deliver(const Packet& like, const std::vector<std::string>& copies) {
    for (const auto& bytes : copies) network.inject(like.from, like.to, bytes);
    network.settle();
    return copies.size();
  }
  std::uint64_t dropped(DropReason reason) { return server.dropped(reason); }

  User* alice = nullptr;
  User* bob = nullptr;
};

INSTANTIATE_TEST_SUITE_P(Security, AlteredPackets, testing::Values(0, 1),
                         [](const auto& sessions) { return sessions.param > 0 ? "Session" : "OnDemand"; });

TEST_P(AlteredPackets, ListenerHearsOnlyTheTruePacketAndOnlyOnce) {
  alice->press();
  const auto heard = bob->heard().size();
  const auto packet =
      intercepted([&](const Packet& one) { return is_speech(one) && one.to.host == host_of(*bob); },
                  [&] { alice->talk(20ms); });
  const auto bad = deliver(packet, damaged(packet.bytes, 2));
  EXPECT_EQ(bob->heard().size(), heard);
  deliver(packet, {packet.bytes, packet.bytes});
  EXPECT_EQ(bob->heard().size(), heard + 1);
  EXPECT_EQ(bob->engine().refused().speech_packets, bad + 1);
  alice->release();
}

TEST_P(AlteredPackets, ServerTakesOnlyTheTrueFloorRequestAndOnlyOnce) {
  const auto packet = intercepted(is_control, [&] { bob->press(); });
  const auto bad = deliver(packet, damaged(packet.bytes, 12));
  EXPECT_FALSE(bob->may_speak());
  EXPECT_EQ(dropped(DropReason::unauthentic) + dropped(DropReason::malformed), bad);
  EXPECT_GT(dropped(DropReason::unauthentic), bad / 2);
  deliver(packet, {packet.bytes});
  EXPECT_TRUE(bob->may_speak());

  bob->release();
  const auto grants = server.controller().media_counters().floor_grants;
  deliver(packet, {packet.bytes});
  EXPECT_EQ(dropped(DropReason::replayed), 1U);
  EXPECT_EQ(server.controller().media_counters().floor_grants, grants);
}

TEST_P(AlteredPackets, ClientTakesOnlyTheTrueGrantAndOnlyOnce) {
  const auto packet =
      intercepted([&](const Packet& one) { return is_control(one) && one.to.host == host_of(*bob); },
                  [&] { bob->press(); });
  const auto bad = deliver(packet, damaged(packet.bytes, 2));
  EXPECT_FALSE(bob->may_speak());
  deliver(packet, {packet.bytes, packet.bytes});
  EXPECT_TRUE(bob->may_speak());
  EXPECT_EQ(bob->engine().refused().control_packets, bad + 1);
}

TEST_F(SecureCalls, ForgedControlPacketDoesNotTellWhereAClientIs) {
  kms.protect_everything();
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  network.drop_if([&](const Packet& one) { return is_media(one) && one.from.host == host_of(bob); });
  alice.call(bob);
  alice.release();
  const auto first = last_to(bob, is_control);
  network.inject({first.to.host, 9}, first.from, damaged(first.bytes, first.bytes.size()).at(12));
  network.settle();
  EXPECT_EQ(server.dropped(DropReason::unauthentic), 1U);
  alice.press();
  EXPECT_EQ(last_to(bob, is_control).to, first.to);
}

// Another server may use any index, so a client cannot tell its own SRTCP from the server's. It has no use
// for a message of a kind that clients send.
TEST_P(AlteredPackets, PacketsThatAreSentBackChangeNothing) {
  bob->forget_events();
  const auto sent = network.packets().size();
  for (const auto& packet :
       {last_from(*bob, is_speech), last_from(*bob, is_control), last_to(*bob, is_control)})
    network.inject(packet.to, packet.from, packet.bytes);
  network.settle();
  EXPECT_EQ(bob->engine().refused().speech_packets, 1U);
  EXPECT_EQ(dropped(DropReason::replayed), 1U);
  EXPECT_EQ(bob->count<client::Floor>() + bob->count<client::Speech>(), 0U);
  EXPECT_EQ(network.packets().size(), sent);
  bob->hang_up();
  alice->call(*bob);
}

}  // namespace
}  // namespace mcptt::test
