// TS 24.379 11.1.5: Alice asks Bob to call her back.
#include "tests/services/service_messages.hpp"

namespace mcptt::test {
namespace {

using State = client::CallBackState;
using States = std::vector<State>;

class CallBack : public Services {
 protected:
  States states() const {
    States entered;
    for (const auto& change : alice.all<client::CallBackChanged>()) entered.push_back(change.state);
    return entered;
  }

  User& alice = add_user(
      allowed("alice", {"allow-request-private-call-call-back", "allow-cancel-private-call-call-back"}));
  User& bob = add_user("bob");
};

TEST_F(CallBack, RequestIsStoredAndConfirmed) {
  network.forget_packets();
  act(alice.engine().request_call_back(bob.id(), client::Urgency::high));
  EXPECT_EQ(ladder(alice), (Kinds{"> MESSAGE", "< 200 MESSAGE", "< MESSAGE", "> 200 MESSAGE"}));
  EXPECT_TRUE(carries(
      last_received(bob, "MESSAGE"),
      {calling_user("alice"),
       request_of("private-call-call-back-request",
                  element("urgency-ind", "high") + element("time-of-request", "2026-01-01T10:00:00"))}));
  EXPECT_TRUE(carries(last_received(alice, "MESSAGE"),
                      {calling_user("bob"), response_of("private-call-call-back-response")}));
  EXPECT_EQ(states(), (States{State::confirm_pending, State::confirmed}));
  EXPECT_EQ(bob.engine().waiting_call_backs().at(0).urgency, client::Urgency::high);
  expect_nothing_left();
}

TEST_F(CallBack, ReturnCallRingsAndSettlesTheRequestOnlyWhenAnswered) {
  act(alice.engine().request_call_back(bob.id()));
  must(bob.engine().call_back(alice.id()));
  network.settle();
  EXPECT_EQ(last_received(alice, "INVITE").header("Answer-Mode"), "Manual");
  alice.decline();
  EXPECT_EQ(states().back(), State::confirmed);

  must(bob.engine().call_back(alice.id()));
  network.settle();
  alice.answer();
  EXPECT_EQ(states().back(), State::none);
  EXPECT_FALSE(bob.engine().call_back(alice.id()));
}

TEST_F(CallBack, CancelRemovesTheRequestAtBothEnds) {
  EXPECT_FALSE(alice.engine().cancel_call_back(bob.id()));
  act(alice.engine().request_call_back(bob.id()));
  act(alice.engine().cancel_call_back(bob.id()));
  EXPECT_TRUE(carries(last_received(bob, "MESSAGE"), {request_of("private-call-call-back-cancel-request")}));
  EXPECT_TRUE(
      carries(last_received(alice, "MESSAGE"), {response_of("private-call-call-back-cancel-response")}));
  EXPECT_EQ(states(), (States{State::confirm_pending, State::confirmed, State::cancel_pending, State::none}));
  EXPECT_EQ(bob.last<client::CallBackCancelled>().by, alice.id());
  EXPECT_EQ(bob.engine().waiting_call_backs().size(), 0U);
}

TEST_F(CallBack, CancelMayFollowBeforeTheConfirmation) {
  must(alice.engine().request_call_back(bob.id()));
  act(alice.engine().cancel_call_back(bob.id()));
  EXPECT_EQ(states(), (States{State::confirm_pending, State::cancel_pending, State::none}));
}

TEST_F(CallBack, SecondRequestReplacesTheFirst) {
  act(alice.engine().request_call_back(bob.id()));
  act(alice.engine().request_call_back(bob.id(), client::Urgency::low));
  ASSERT_EQ(bob.engine().waiting_call_backs().size(), 1U);
  EXPECT_EQ(bob.engine().waiting_call_backs().at(0).urgency, client::Urgency::low);
}

TEST_F(CallBack, RequestWithoutThePermissionGets151) {
  server.provision(allowed("alice", {"allow-cancel-private-call-call-back"}));
  act(alice.engine().request_call_back(bob.id()));
  EXPECT_EQ(refused(alice), "403/151");
  EXPECT_EQ(states(), (States{State::confirm_pending, State::none}));
  EXPECT_EQ(bob.count<client::CallBackRequested>(), 0U);
}

TEST_F(CallBack, CancelWithoutThePermissionGets152) {
  server.provision(allowed("alice", {"allow-request-private-call-call-back"}));
  act(alice.engine().request_call_back(bob.id()));
  act(alice.engine().cancel_call_back(bob.id()));
  EXPECT_EQ(refused(alice), "403/152");
  EXPECT_EQ(states().back(), State::none);
  EXPECT_EQ(bob.engine().waiting_call_backs().size(), 1U);
}

TEST_F(CallBack, ResponseThatNobodyAskedForChangesNothing) {
  auto& dave = add_scripted_user("dave");
  EXPECT_EQ(dave.ask(message(dave, "alice", response_of("private-call-call-back-response"))).code(), "200");
  EXPECT_EQ(states(), States{});
}

TEST_F(CallBack, ClientWithAProfileSendsNothingThatItForbids) {
  auto& dave = add_user("dave", [](auto& settings) { settings.profile = policy::Profile{}; });
  EXPECT_FALSE(dave.engine().request_call_back(bob.id()));
  EXPECT_FALSE(dave.engine().request_remote_call(bob.id(), alice.id()));
}

}  // namespace
}  // namespace mcptt::test
