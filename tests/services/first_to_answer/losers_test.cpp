// TS 23.379 10.15.3 steps 7 to 13, and TS 24.379 11.1.1.2.1.2 on CANCEL and BYE.
#include "tests/services/first_to_answer/first_to_answer.hpp"

namespace mcptt::test {
namespace {

using client::EmergencyStates;
using Priority = EmergencyStates::Priority;

class Losers : public FirstToAnswer {
 protected:
  // Carol is invited, and Bob is about to win.
  const Sip& carols_invite() {
    ring(alice, {"bob", "carol"});
    return carol.take("INVITE");
  }
  void expect_not_selected() {
    const Sip& bye = carol.take("BYE");
    EXPECT_THAT(bye.text, HasSubstr("<release-reason>not selected for call</release-reason>"));
    carol.reply(bye, 200);
  }
  void expect_only_the_winner_left() {
    EXPECT_EQ(alice.count<client::Connected>(), 1U);
    EXPECT_EQ(alice.last<client::Connected>().peer, bob.id());
    EXPECT_EQ(server.controller().table_sizes().media_legs, 2U);
    alice.hang_up();
    expect_nothing_left();
  }

  User& alice = add_user(dispatcher());
  User& bob = add_user("bob");
  Peer& carol = add_scripted_user("carol");
};

TEST_F(Losers, AnswerThatCrossesTheCancelGetsAckAndBye) {
  const Sip& request = carols_invite();
  carol.reply(request, 180);
  bob.answer();
  carol.take("CANCEL");
  carol.reply(request, 200, {}, sdp_of(carol));
  carol.take("ACK");
  expect_not_selected();
  expect_only_the_winner_left();
}

TEST_F(Losers, AnswerWithoutRingingGetsAckAndByeAndNoCancel) {
  const Sip& request = carols_invite();
  bob.answer();
  carol.reply(request, 200, {}, sdp_of(carol));
  expect_not_selected();
  EXPECT_EQ(carol.take_all(), Kinds{"ACK"});
  expect_only_the_winner_left();
}

TEST_F(Losers, EarlyDialogGetsByeWhenNo487Comes) {
  carol.reply(carols_invite(), 180);
  bob.answer();
  carol.reply(carol.take("CANCEL"), 200);
  network.advance(4999ms);
  EXPECT_EQ(carol.take_all(), Kinds{});
  network.advance(1ms);
  expect_not_selected();
  expect_only_the_winner_left();
}

TEST_F(Losers, TargetThatRingsLateStillGetsCancelAndBye) {
  const Sip& request = carols_invite();
  bob.answer();
  network.advance(6s);
  carol.reply(request, 180);
  carol.reply(carol.take("CANCEL"), 200);
  network.advance(5s);
  expect_not_selected();
  expect_only_the_winner_left();
}

TEST_F(Losers, UnusableAnswerDoesNotWin) {
  carol.reply(carols_invite(), 200, {},
              sdp_part(replaced(sdp_of(carol).content, "AMR-WB/16000", "PCMA/8000")));
  expect_not_selected();
  bob.answer();
  expect_only_the_winner_left();
}

TEST_F(Losers, SpeechOfALoserNeverReachesTheCaller) {
  auto& dave = add_user("dave");
  ring(alice, {"bob", "dave"}, {.floor_control = false});
  network.set_conditions({.delay = 100ms});
  bob.answer();
  network.advance(20ms);
  dave.answer();
  EXPECT_GE(dave.talk(1s).size(), 5U);
  const auto said = bob.talk(100ms);
  network.advance(1s);
  EXPECT_EQ(said.size(), 5U);
  EXPECT_EQ(alice.heard(), said);
  EXPECT_EQ(dave.last<client::CallEnded>().release_reason, "not selected for call");
  expect_only_the_winner_left();
}

TEST_F(Losers, EmergencyStandsOnlyWithTheWinner) {
  auto& dave = add_user("dave");
  auto& erin = add_user("erin");
  ring(alice, {"bob", "dave", "erin"}, {.emergency = true});
  EXPECT_EQ(dave.engine().emergency_with(alice.id()).priority, Priority::in_progress);
  network.set_conditions({.delay = 10ms});
  bob.answer();
  erin.answer();
  network.advance(1s);

  EXPECT_EQ(erin.count<client::Connected>(), 1U);
  for (auto* loser : {&dave, &erin}) {
    EXPECT_EQ(loser->engine().emergency_with(alice.id()), EmergencyStates{});
    EXPECT_EQ(alice.engine().emergency_with(loser->id()), EmergencyStates{});
  }
  EXPECT_EQ(bob.engine().emergency_with(alice.id()).priority, Priority::in_progress);
  EXPECT_EQ(alice.engine().emergency_with(bob.id()).call, EmergencyStates::Call::granted);
  EXPECT_EQ(server.controller().emergencies(), 1U);
}

TEST_F(Losers, LoserKeepsAnEmergencyThatStoodBefore) {
  auto& dave = add_user("dave");
  alice.call(dave, {.emergency = true});
  alice.hang_up();
  ring(alice, {"bob", "dave"}, {.emergency = true});
  bob.answer();
  EXPECT_EQ(dave.engine().emergency_with(alice.id()).priority, Priority::in_progress);
}

TEST_F(Losers, AnswerThatCrossesTheCallersCancelLeavesNoEmergency) {
  ring(alice, {"bob", "dave"}, {.emergency = true});
  network.set_conditions({.delay = 10ms});
  alice.hang_up();
  bob.answer();
  network.advance(1s);
  EXPECT_EQ(bob.calls(), 0U);
  EXPECT_EQ(bob.engine().emergency_with(alice.id()), EmergencyStates{});
  EXPECT_EQ(server.controller().emergencies(), 0U);
}

}  // namespace
}  // namespace mcptt::test
