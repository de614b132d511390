// TS 24.379 11.1.7: Carol has Alice call someone.
#include "tests/services/remote_and_call_back/remote_calls.hpp"

namespace mcptt::test {
namespace {

using client::Commencement;
using client::IncomingCall;

class RemoteCall : public Services {
 protected:
  void have_alice_call(const User& callee, const client::RemoteCallOptions& options = {}) {
    act(carol.engine().request_remote_call(alice.id(), callee.id(), options));
  }

  User& alice = add_user(allowed("alice", {"allow-force-auto-answer"}));
  User& bob = add_user("bob", answers_by_hand);
  User& carol = add_user(requester("carol"));
};

TEST_F(RemoteCall, UserIsNotifiedAndTheRequesterIsToldOnceTheCallIsAnswered) {
  network.forget_packets();
  have_alice_call(bob);
  EXPECT_EQ(alice.last<RemoteCallStarted>().callee, bob.id());
  EXPECT_EQ(alice.count<client::Progress>(), 1U);
  EXPECT_TRUE(bob.last<IncomingCall>().remotely_initiated);
  EXPECT_EQ(outcomes(carol), Kinds{});
  bob.answer();
  EXPECT_EQ(outcomes(carol), success("bob"));
  EXPECT_EQ(ladder(carol), (Kinds{"> MESSAGE", "< 200 MESSAGE", "< MESSAGE", "> 200 MESSAGE"}));
  bob.hang_up();
  expect_nothing_left();
}

TEST_F(RemoteCall, UserWhoIsNotNotifiedLearnsOnlyOfACallThatConnects) {
  have_alice_call(bob, {.notify = false});
  bob.decline();
  EXPECT_EQ(outcomes(carol), failure("bob"));
  have_alice_call(bob, {.notify = false});
  bob.answer();
  EXPECT_EQ(notices(alice), 0U);
  EXPECT_EQ(alice.last<Connected>().peer, bob.id());
}

TEST_F(RemoteCall, RequesterWhoIsTheCalleeIsToldOnlyOfAFailure) {
  have_alice_call(carol);
  EXPECT_EQ(carol.last<Connected>().peer, alice.id());
  carol.hang_up();
  EXPECT_EQ(outcomes(carol), Kinds{});
  have_alice_call(carol, {.commencement = Commencement::manual});
  carol.decline();
  EXPECT_EQ(outcomes(carol), failure("carol"));
}

TEST_F(RemoteCall, RequestedModeGoesIntoTheInvite) {
  const auto headers = [&](Commencement commencement, const std::string& word) {
    have_alice_call(bob, {.commencement = commencement});
    alice.hang_up();
    EXPECT_TRUE(word.empty() ||
                carries(last_received(alice, "MESSAGE"), {element("ric-commencement-mode", word)}));
    const auto request = last_sent(alice, "INVITE");
    return request.header("Priv-Answer-Mode") + "/" + request.header("Answer-Mode");
  };
  EXPECT_EQ(headers(Commencement::forced, "force-auto-mode"), "Auto/");
  EXPECT_EQ(headers(Commencement::automatic, "auto-mode"), "/Auto");
  EXPECT_EQ(headers(Commencement::manual, "manual-mode"), "/Manual");
  EXPECT_EQ(headers(Commencement::callee_decides, ""), "/");
}

TEST_F(RemoteCall, RequestedPriorityReachesTheCallee) {
  have_alice_call(bob, {.priority = "mcpttp.5"});
  EXPECT_TRUE(carries(last_received(alice, "MESSAGE"), {element("ric-app-level-priority", "mcpttp.5")}));
  EXPECT_EQ(last_sent(alice, "INVITE").header("Resource-Priority"), "mcpttp.5");
  EXPECT_EQ(bob.last<IncomingCall>().resource_priority, "mcpttp.5");
}

TEST_F(RemoteCall, PriorityThatIsNoHeaderValueIsRefused) {
  EXPECT_FALSE(carol.engine().request_remote_call(alice.id(), bob.id(), {.priority = "high"}));
  auto& dave = add_scripted_user(requester("dave"));
  const auto request = remote_request("bob", element("ric-app-level-priority", "mcpttp.5&#13;&#10;X: y"));
  EXPECT_TRUE(carries(dave.ask(message(dave, "alice", request)), {"400 Bad ric-app-level-priority"}));
  EXPECT_EQ(alice.calls(), 0U);
}

TEST_F(RemoteCall, WithoutThePermissionItGets158) {
  server.provision({"carol"});
  network.forget_packets();
  have_alice_call(bob);
  EXPECT_EQ(refused(carol), "403/158");
  EXPECT_EQ(ladder(alice), Kinds{});
}

TEST_F(RemoteCall, CallIsMadeUnderTheRemoteUsersOwnPermissions) {
  server.provision({.name = "alice", .call_list = {"carol"}});
  have_alice_call(bob);
  EXPECT_EQ(alice.refusal(), "403/144");
  EXPECT_EQ(outcomes(carol), failure("bob"));
  have_alice_call(carol, {.commencement = Commencement::forced});
  EXPECT_EQ(alice.refusal(), "403/143");
}

TEST_F(RemoteCall, BusyClientRefuses) {
  alice.call(bob);
  alice.call(carol);
  have_alice_call(bob);
  EXPECT_EQ(refused(carol), "486");
  EXPECT_EQ(alice.calls(), 2U);
}

TEST_F(RemoteCall, OneDeviceCallsAndTheOutcomeReachesTheDeviceThatAsked) {
  auto& alices_newest = add_user("alice");
  auto& carols_newest = add_user(requester("carol"));
  alice.call(carol);
  ASSERT_EQ(carols_newest.calls(), 1U);
  have_alice_call(bob);
  EXPECT_EQ(alice.count<RemoteCallStarted>(), 0U);
  EXPECT_EQ(alices_newest.count<RemoteCallStarted>(), 1U);
  bob.answer();
  EXPECT_EQ(outcomes(carol), success("bob"));
}

TEST_F(RemoteCall, RequesterWhoseOwnCallsAreForwardedIsToldTheOutcome) {
  auto profile = requester("carol");
  profile.permissions.insert({"allow-call-forwarding", "call-forwarding-on"});
  profile.extensions =
      element("call-forwarding-condition", "immediate") + element("call-forwarding-target", uri_of("bob"));
  server.provision(profile);
  have_alice_call(carol);
  bob.answer();
  EXPECT_EQ(carol.all<client::ServiceOutcome>().at(0).service, bodies::Service::remote_call);
}

}  // namespace
}  // namespace mcptt::test
