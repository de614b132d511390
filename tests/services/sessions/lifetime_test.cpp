// TS 24.379 clause 8: opening, keeping, changing and closing sessions, with the real client.
#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

using SessionLifetime = WithSessions;
using Why = SessionClosed::Why;

TEST_F(SessionLifetime, EachOfSeveralCarriesACallOfItsOwn) {
  server.settings.limits.calls_per_user = 3;
  auto& alice = add_with_sessions({"alice"}, 2, [](client::Settings& settings) { settings.max_calls = 3; });
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  auto& dave = add_user("dave");
  alice.call(bob, full_duplex);
  EXPECT_TRUE(is_in_session(alice));
  carol.call(alice, full_duplex);
  EXPECT_TRUE(is_in_session(alice));
  expect_conversation(alice, carol);
  dave.call(alice, full_duplex);
  EXPECT_FALSE(is_in_session(alice));
  dave.hang_up();
  carol.hang_up();
  EXPECT_TRUE(bob.heard().empty());
  expect_conversation(alice, bob);
  bob.hang_up();
  expect_nothing_left();
  expect_idle_sessions(alice, 2);
}

TEST_F(SessionLifetime, RefreshesKeepItForHoursInACallAndOutOfOne) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_with_sessions({"bob"}, 1, uses_udp);
  network.advance(2h);
  alice.call(bob, full_duplex);
  for (int minute = 0; minute < 20; ++minute) {
    network.advance(1min);
    expect_conversation(alice, bob);
  }
  alice.hang_up();
  network.advance(1h);
  EXPECT_EQ(alice.count<SessionClosed>() + bob.count<SessionClosed>(), 0U);
  expect_idle_sessions(alice);
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, ServerDropsOneThatIsNoLongerRefreshed) {
  auto& alice = add_with_sessions({"alice"}, 1, uses_udp);
  network.black_hole({host_of(alice), 0});
  network.advance(31min);
  EXPECT_EQ(server.sessions(), 0U);
  network.restore({host_of(alice), 0});
  network.advance(2min);
  expect_idle_sessions(alice);
}

TEST_F(SessionLifetime, IdleOneMovesToOtherPorts) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  const auto session = alice.engine().sessions().at(0);
  alice.call(bob);
  EXPECT_FALSE(alice.engine().move_session(session));
  alice.hang_up();
  network.forget_packets();
  act(alice.engine().move_session(session));
  EXPECT_THAT(ladder(alice), testing::Contains("< 200 INVITE"));
  expect_idle_sessions(alice);
}

TEST_F(SessionLifetime, CallGoesOnDemandUntilTheServerKnowsOfAMove) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  must(alice.engine().move_session(alice.engine().sessions().at(0)));
  alice.call(bob);
  EXPECT_FALSE(is_in_session(alice));
  expect_conversation(alice, bob);
}

TEST_F(SessionLifetime, OneWhoseMoveTheServerNeverTakesIsOpenedAnew) {
  // So long, the server repeats a Disconnect to the old ports and takes no offer.
  server.configure_service(element("fc-timers-counters", element("C56-disconnect", "30")));
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_user("bob");
  bob.call(alice);
  network.drop_if([](const Packet& packet) { return is_a(Control::acknowledgement, packet); });
  bob.hang_up();
  act(alice.engine().move_session(alice.engine().sessions().at(0)));
  network.drop_if({});
  network.advance(40s);
  EXPECT_EQ(alice.last<SessionClosed>().why, Why::lost);
  expect_idle_sessions(alice);
}

TEST_F(SessionLifetime, ClosedOneIsNotOpenedAgain) {
  auto& alice = add_with_sessions({"alice"}, 2);
  const auto session = alice.engine().sessions().at(0);
  act(alice.engine().close_session(session));
  EXPECT_EQ(alice.last<SessionClosed>().why, Why::by_us);
  EXPECT_FALSE(alice.engine().close_session(session));
  expect_nothing_left();
  EXPECT_EQ(server.sessions(), 1U);
  expect_idle_sessions(alice);
}

TEST_F(SessionLifetime, ClosingOneEndsItsCallAtAnyStage) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  for (User* closer : {&alice, &bob}) {
    for (const auto& options : {ringing, full_duplex}) {
      closer->engine().open_session();
      network.settle();
      alice.call(bob, options);
      ASSERT_EQ(alice.calls() + bob.calls(), 2U);
      act(closer->engine().close_session(closer->engine().sessions().at(0)));
      EXPECT_EQ(alice.calls() + bob.calls(), 0U);
      EXPECT_EQ(closer->last<CallEnded>().by, CallEnded::By::us);
    }
  }
  expect_nothing_left();
  EXPECT_EQ(server.node().table_sizes(), server::TableSizes{});
}

TEST_F(SessionLifetime, ClosingOneThatARingingCallWouldReplaceLeavesThatCall) {
  auto& alice = add_user(trusted("alice"));
  auto& bob = add_with_sessions({"bob"});
  alice.call(bob, {.commencement = Commencement::manual, .emergency = true});
  act(bob.engine().close_session(bob.engine().sessions().at(0)));
  bob.answer();
  expect_conversation(alice, bob);
  bob.hang_up();
  expect_nothing_left();
  EXPECT_EQ(server.node().table_sizes(), server::TableSizes{});
}

TEST_F(SessionLifetime, ReplacedOneIsOpenedAgainWhileTheCallLasts) {
  auto& alice = add_user(trusted("alice"));
  auto& bob = add_with_sessions({"bob"});
  auto& carol = add_user("carol");
  alice.call(bob, {.emergency = true});
  EXPECT_EQ(bob.last<SessionClosed>().why, Why::replaced);
  EXPECT_EQ(server.sessions(), 1U);
  expect_conversation(alice, bob);
  carol.call(bob);
  EXPECT_TRUE(is_in_session(bob));
  expect_conversation(carol, bob);
  carol.hang_up();
  alice.hang_up();
  expect_nothing_left();
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, ReplacedOneIsOpenedAgainWhenTheUserMayHaveOnlyOne) {
  server.settings.limits.sessions_per_user = 1;
  auto& alice = add_user(trusted("alice"));
  auto& bob = add_with_sessions({"bob"}, 1, uses_udp);
  bool lost = false;
  network.drop_if(
      [&](const Packet& packet) { return packet.bytes.starts_with("BYE ") && !std::exchange(lost, true); });
  alice.call(bob, {.emergency = true});
  network.advance(5s);
  network.drop_if({});
  EXPECT_TRUE(lost);
  alice.hang_up();
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, ClientOnTcpOpensAnotherAfterTheServerRestarts) {
  auto& alice = add_with_sessions({"alice"});
  auto& bob = add_with_sessions({"bob"});
  alice.call(bob, full_duplex);
  server.start();
  network.advance(10s);
  EXPECT_EQ(alice.count<SessionOpened>(), 2U);
  expect_idle_sessions(alice);
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, ClientOnUdpLearnsOfARestartByItsNextCallAuthorisationOrRefresh) {
  auto& alice = add_with_sessions({"alice"}, 1, uses_udp);
  auto& bob = add_with_sessions({"bob"}, 1, uses_udp);
  auto& carol = add_with_sessions({"carol"}, 1, uses_udp);
  server.start();
  carol.log_on();
  EXPECT_EQ(carol.last<SessionClosed>().why, Why::lost);
  alice.call(bob);
  ASSERT_TRUE(is_connected(alice, bob));
  EXPECT_FALSE(is_in_session(alice) || is_in_session(bob));
  expect_conversation(alice, bob);
  alice.hang_up();
  network.advance(10s);
  expect_idle_sessions(alice);
  expect_idle_sessions(carol);
  network.advance(30min);
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, ClientThatRestartsIsNotCalledInTheSessionThatItLost) {
  const auto same_device = [](client::Settings& settings) {
    settings.client_id = ClientId::parse("urn:uuid:7").value();
    settings.sessions = 1;
  };
  auto& before = add_user("alice", same_device);
  network.black_hole({host_of(before), 0});
  auto& after = add_user("alice", same_device);
  EXPECT_EQ(server.sessions(), 1U);
  expect_idle_sessions(after);
}

TEST_F(SessionLifetime, LogOffClosesThemUntilTheNextLogOn) {
  auto& alice = add_with_sessions({"alice"}, 2);
  auto& bob = add_with_sessions({"bob"});
  alice.call(bob);
  alice.log_off();
  EXPECT_EQ(alice.count<SessionClosed>(), 2U);
  expect_nothing_left();
  EXPECT_EQ(server.sessions(), 1U);
  alice.log_on();
  expect_idle_sessions(alice, 2);
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, OperatorsLogOffEndsTheCallAndEverySession) {
  auto& alice = add_with_sessions({"alice"}, 2);
  auto& bob = add_with_sessions({"bob"});
  alice.call(bob);
  server.node_of(alice.id().str()).log_off(alice.id());
  network.settle();
  EXPECT_EQ(alice.calls() + bob.calls(), 0U);
  EXPECT_EQ(alice.count<SessionClosed>(), 2U);
  EXPECT_EQ(alice.last<SessionClosed>().why, Why::by_server);
  expect_nothing_left();
  EXPECT_EQ(server.sessions(), 1U);
  expect_idle_sessions(bob);
}

TEST_F(SessionLifetime, SessionsOnDifferentWorkersTalkToEachOther) {
  server.settings.media.workers = 3;
  const std::array users{&add_with_sessions(trusted("alice")), &add_with_sessions(trusted("bob")),
                         &add_with_sessions(trusted("carol"))};
  for (const auto& options : {client::CallOptions{}, full_duplex, {.commencement = Commencement::forced}}) {
    for (std::size_t i = 0; i < users.size(); ++i) {
      User& caller = *users.at(i);
      User& callee = *users.at((i + 1) % users.size());
      caller.call(callee, options);
      EXPECT_TRUE(is_in_session(caller));
      EXPECT_EQ(is_in_session(callee), options.commencement != Commencement::forced);
      expect_conversation(caller, callee);
      callee.hang_up();
    }
  }
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
