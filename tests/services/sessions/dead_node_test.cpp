// A client behind a core keeps its connection when its node dies, and has to find out by itself. Here clients
// use UDP, so that a restart is as silent, and the restarted server stands for the node that adopts them.
#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class DeadNode : public WithSessions {
 protected:
  DeadNode() {
    for_every_device = [](client::Settings& settings) {
      uses_udp(settings);
      settings.call_checks = 5s;
      settings.idle_checks = 30s;
    };
  }

  // As when the core is there, and passes these requests on to a node that is not.
  void silence_dialogs_of(User& user, int cores_answer = 0) {
    network.drop_if([this, cores_answer, host = host_of(user)](const Packet& packet) {
      if (packet.from.host != host ||
          !(packet.bytes.starts_with("REFER ") || packet.bytes.starts_with("UPDATE ")))
        return false;
      const std::string headers = packet.bytes.substr(packet.bytes.find("\r\n"));
      if (cores_answer != 0) {
        network.inject(packet.to, packet.from,
                       fmt::format("SIP/2.0 {} Gone{}\r\nContent-Length: 0\r\n\r\n", cores_answer,
                                   headers.substr(0, headers.find("\r\nContent-"))));
      }
      return true;
    });
  }

  std::ptrdiff_t sent(User& user, const std::string& method) const {
    const Kinds rungs = ladder(user);
    return std::count(rungs.begin(), rungs.end(), "> " + method);
  }
};

TEST_F(DeadNode, CallsOfEitherKindEndWithinTheInterval) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  alice.call(bob, full_duplex);
  server.start();
  network.advance(5s);
  EXPECT_EQ(alice.last<CallEnded>().by, CallEnded::By::loss);
  EXPECT_EQ(bob.last<CallEnded>().by, CallEnded::By::loss);
  network.advance(1s);
  expect_idle_sessions(alice);
  EXPECT_EQ(alice.count<client::Authorised>() + bob.count<client::Authorised>(), 2U);
}

TEST_F(DeadNode, IdleSessionIsOpenedAgainWithinTheInterval) {
  auto& alice = add_with_sessions({"alice"});
  server.start();
  network.advance(31s);
  EXPECT_EQ(alice.last<SessionClosed>().why, SessionClosed::Why::lost);
  expect_idle_sessions(alice);
}

TEST_F(DeadNode, LiveDialogsCostOneRequestAnIntervalAndStay) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  network.advance(300s);
  EXPECT_THAT(sent(alice, "UPDATE"), testing::AllOf(testing::Ge(10), testing::Le(13)));
  EXPECT_EQ(sent(bob, "UPDATE"), 0);
  alice.call(bob, full_duplex);
  network.advance(50s);
  EXPECT_THAT(sent(bob, "UPDATE"), testing::AllOf(testing::Ge(10), testing::Le(13)));
  expect_conversation(alice, bob);
  alice.hang_up();
  network.forget_packets();
  network.advance(20s);
  EXPECT_EQ(ladder(alice), Kinds{});
  EXPECT_EQ(alice.count<SessionOpened>(), 1U);
}

TEST_F(DeadNode, StandaloneClientChecksNothingUnlessTold) {
  for_every_device = uses_udp;
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  bob.call(alice, full_duplex);
  network.advance(60s);
  EXPECT_EQ(sent(alice, "UPDATE") + sent(bob, "UPDATE"), 0);
}

TEST_F(DeadNode, UnansweredFloorRequestBringsACheckAtOnce) {
  auto& alice = add_user("alice", [](auto& settings) { settings.call_checks = 1h; });
  alice.call(add_user("bob"), {.request_floor = false});
  server.start();
  alice.press();
  network.advance(3s);
  EXPECT_EQ(alice.last<CallEnded>().by, CallEnded::By::loss);
}

TEST_F(DeadNode, CallThatComesOnDemandBringsACheckOfTheIdleSession) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  server.start();
  bob.call(alice);
  EXPECT_TRUE(is_connected(alice, bob));
  network.advance(1s);
  EXPECT_EQ(alice.count<SessionOpened>(), 2U);
  expect_conversation(bob, alice);
}

TEST_F(DeadNode, LossOfOneDialogBringsACheckOfTheOthers) {
  auto& alice = add_with_sessions({"alice"}, 3);
  alice.call(add_user("bob"), full_duplex);
  server.start();
  network.advance(6s);
  EXPECT_EQ(alice.count<SessionOpened>(), 6U);
}

TEST_F(DeadNode, SilenceOrAServerErrorBehindALiveCoreEndsTheCall) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  for (const int cores_answer : {0, 503}) {
    alice.forget_events();
    alice.call(bob, full_duplex);
    silence_dialogs_of(alice, cores_answer);
    network.advance(8s);
    EXPECT_EQ(alice.last<CallEnded>().by, CallEnded::By::loss);
  }
}

TEST_F(DeadNode, CallOutlastsAGapInTheClientsOwnLink) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  alice.call(bob, full_duplex);
  for (Duration gap = 1s; gap <= 20s; gap += 1s) {
    network.black_hole({host_of(alice)});
    network.advance(gap);
    network.restore({host_of(alice)});
    network.advance(10s);
  }
  expect_conversation(alice, bob);
}

TEST_F(DeadNode, ReferIntoSilenceGoesOnDemandWithinTwoSeconds) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  silence_dialogs_of(alice);
  alice.call(bob, full_duplex);
  network.advance(2s);
  ASSERT_TRUE(is_connected(alice, bob));
  EXPECT_FALSE(is_in_session(alice));
  network.drop_if({});  // so the REFER gets there after all
  network.advance(40s);
  EXPECT_EQ(bob.count<IncomingCall>(), 1U);
  expect_conversation(alice, bob);
  EXPECT_EQ(alice.engine().sessions().size(), 1U);
}

TEST_F(DeadNode, ReferThatTheCoreCannotDeliverGoesOnDemandAtOnce) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  for (const int cores_answer : {408, 500, 503}) {
    silence_dialogs_of(alice, cores_answer);
    alice.call(bob);
    ASSERT_TRUE(is_connected(alice, bob)) << cores_answer;
    EXPECT_FALSE(is_in_session(alice));
    alice.hang_up();
    network.drop_if({});
    network.advance(2s);
    expect_idle_sessions(alice);
  }
}

TEST_F(DeadNode, HangingUpIntoSilenceDoesNotHoldUpTheNextCall) {
  auto& alice = add_with_sessions({"alice"});
  auto& carol = add_user("carol");
  alice.call(add_user("bob"));
  silence_dialogs_of(alice);
  alice.hang_up();
  alice.call(carol);
  network.advance(2s);
  EXPECT_TRUE(is_connected(alice, carol));
}

TEST_F(DeadNode, ReferThatIsOnlyLostOrSlowRingsOnce) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob", answers_by_hand);
  const auto expect_one_ring = [&] {
    network.advance(10s);
    ASSERT_EQ(bob.count<IncomingCall>(), 1U);
    bob.answer();
    network.advance(10s);
    EXPECT_TRUE(is_connected(alice, bob) && is_in_session(alice));
    alice.hang_up();
    network.advance(10s);
    bob.forget_events();
  };
  network.drop_if([](const Packet& packet) { return packet.bytes.starts_with("REFER "); });
  alice.call(bob, {.commencement = Commencement::manual, .floor_control = false});
  network.advance(3s);
  network.drop_if({});
  expect_one_ring();

  network.set_conditions({.delay = 3s});
  alice.call(bob, {.commencement = Commencement::manual, .floor_control = false});
  network.advance(2500ms);
  network.set_conditions({});
  expect_one_ring();
}

class DeadNodeAndAliases : public DeadNode {
 protected:
  void SetUp() override { NOT_IN_LAYOUT(partner, "the alias is one system's"); }

  // The operator takes the user's right to it away.
  static ProfileDocument without_alias(const char* name) { return {name}; }
};

TEST_F(DeadNodeAndAliases, EditsWorkAfterwards) {
  auto& bob = add_holder({"bob"});
  server.start();
  bob.engine().deactivate_alias(desk);
  network.advance(2s);
  EXPECT_TRUE(bob.engine().active_aliases().empty());
  server.start();
  bob.engine().activate_alias(desk);
  network.advance(2s);
  EXPECT_EQ(bob.engine().active_aliases().size(), 1U);
  EXPECT_EQ(bob.count<client::AliasRefused>(), 0U);
}

TEST_F(DeadNodeAndAliases, HolderHearsOfALossWithinTheInterval) {
  auto& bob = add_holder({"bob"});
  server.start();
  server.provision(without_alias("bob"));
  network.advance(30s);
  EXPECT_TRUE(bob.engine().active_aliases().empty());
  network.forget_packets();
  network.advance(100s);
  EXPECT_EQ(ladder(bob), Kinds{});
}

TEST_F(DeadNodeAndAliases, LostCallRenewsTheSubscription) {
  auto& bob = add_holder({"bob"});
  bob.call(add_user("carol"), full_duplex);
  server.start();
  network.advance(5s);
  server.provision(without_alias("bob"));
  network.settle();
  EXPECT_TRUE(bob.engine().active_aliases().empty());
}

TEST_F(DeadNodeAndAliases, NothingIsRenewedAfterLogOff) {
  auto& bob = add_holder({"bob"});
  server.start();
  bob.log_off();
  network.forget_packets();
  network.advance(100s);
  EXPECT_EQ(ladder(bob), Kinds{});
}

}  // namespace
}  // namespace mcptt::test
