// TS 23.379 10.7.2.2.1 step 7, and what a restart keeps.
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

class Devices : public System {
 protected:
  // Whether a call from alice reaches this device of bob's.
  bool reaches(User& device) {
    alice.call(id_of("bob"));
    const bool reached = device.calls() == 1;
    alice.hang_up();
    return reached;
  }

  User& alice = add_user("alice");
};

TEST_F(Devices, CallGoesToTheDesignatedOneElseTheLatest) {
  auto& radio = add_user("bob");
  auto& phone = add_user("bob");
  EXPECT_FALSE(radio.last<client::Authorised>().multiple_devices);
  EXPECT_TRUE(phone.last<client::Authorised>().multiple_devices);
  EXPECT_TRUE(reaches(phone));

  server.node().designate(radio.id(), radio.engine().settings().client_id);
  EXPECT_TRUE(reaches(radio));
  radio.log_off();
  EXPECT_TRUE(reaches(phone));
}

TEST_F(Devices, RefreshIsNoNewAuthorisation) {
  auto& radio = add_peer();
  auto& phone = add_user("bob");
  const auto registration = [&] {
    return radio.write("REGISTER", psi, {}, credentials("bob", "urn:uuid:1"));
  };
  radio.ask(registration());
  phone.log_on();
  radio.ask(registration());
  EXPECT_TRUE(reaches(phone));
}

TEST_F(Devices, OneWhoseConnectionHasClosedIsPassedOver) {
  auto& radio = add_user("bob");
  add_scripted_user("bob", Protocol::tcp).disconnect();
  EXPECT_TRUE(reaches(radio));
  radio.log_off();
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.refusal(), "480");
}

TEST_F(Devices, ProfileLimitsTheirNumberButADeadOneMakesRoom) {
  server.configure_service(
      "<anyExt><max-simultaneous-authorizations>5</max-simultaneous-authorizations></anyExt>");
  auto& first = add_scripted_user(
      {.name = "bob",
       .extensions = "<user-max-simultaneous-authorizations>1</user-max-simultaneous-authorizations>"},
      Protocol::tcp);
  auto& second = add_device("bob");
  second.log_on();
  EXPECT_EQ(code_of(second.last<client::AuthorisationFailed>().refusal), "486/164");
  first.disconnect();
  second.log_on();
  EXPECT_TRUE(reaches(second));
}

TEST_F(Devices, BindingsSurviveARestartAndThoseThatEndedStayGone) {
  auto& bob = add_scripted_user("bob");
  auto& carol = add_scripted_user("carol");
  auto& dave = add_scripted_user("dave");
  add_user("erin").log_off();
  dave.ask(publish(dave, "dave", "urn:uuid:1", "60"));
  server.stop();
  network.advance(60s);
  server.start();
  network.settle();

  EXPECT_EQ(connect(bob, carol, "carol").invite.header("Answer-Mode"), "Auto");
  EXPECT_EQ(bob.ask(invite(bob, "dave")).code(), "404");
  EXPECT_EQ(bob.ask(invite(bob, "erin")).code(), "404");
}

TEST_F(Devices, CallFollowsOneToItsNewConnectionAndEndsIfNoneComes) {
  auto& bob = add_scripted_user("bob", Protocol::tcp);
  for (const bool comes_back : {true, false}) {
    alice.call(id_of("bob"), {.floor_control = false});
    bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
    bob.disconnect();
    network.advance(9s);
    if (comes_back) bob.ask(publish(bob, "bob"));
    network.advance(1s);
    ASSERT_EQ(alice.calls(), comes_back ? 1U : 0U);
    if (!comes_back) break;
    alice.hang_up();
    bob.reply(bob.take("BYE"), 200);
  }
  EXPECT_THAT(server.last_call(), HasSubstr("ended_by=callee_lost"));
}

TEST_F(Devices, DeletedUserLosesThemAndTheirCalls) {
  auto& bob = add_user("bob");
  bob.call(alice);
  server.node().remove_user(bob.id());
  network.settle();
  EXPECT_EQ(alice.last<client::CallEnded>().release_reason, "administrator-action");
  bob.call(alice);
  EXPECT_EQ(bob.refusal(), "404/141");
}

}  // namespace
}  // namespace mcptt::test
