// TS 36.579-2 test case 6.2.25, with the XML in clear. Alice, Bob and Carol are its users A, B and C.
#include "tests/services/remote_and_call_back/case_6_2_25_tables.hpp"

namespace mcptt::test {
namespace {

class Case6225AtTheClient : public ClientServices {
 protected:
  // Table 6.2.25.3.3-3
  const Sip& take_invite() {
    const auto& request = far.take("INVITE");
    EXPECT_TRUE(carries(
        request,
        {"INVITE " + psi, accept_contact, "Accept-Contact: *;+g.3gpp.mcptt;require;explicit",
         ">;+g.3gpp.mcptt;+g.3gpp.icsi-ref=", "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt",
         "m=audio ", list_entry("bob"), element("session-type", "private")}));
    far.reply(request, 100);
    return request;
  }

  User& alice = add_alice();
};

TEST_F(Case6225AtTheClient, BothPurposesStepByStep) {
  // Steps 2 to 4
  EXPECT_EQ(deliver(bob_asks_for_himself).code(), "200");
  EXPECT_EQ(notices(alice), 0U);
  // Steps 5 to 8
  const auto& first = take_invite();
  far.reply(first, 180);
  EXPECT_EQ(notices(alice), 0U);
  // Steps 9 to 11
  const auto& first_answer = accept(first);
  network.advance(5s);
  EXPECT_EQ(far.take_all(), Kinds{"ACK"});
  // Step 12
  EXPECT_EQ(far.ask(far.write_in_dialog(first_answer, "BYE")).code(), "200");

  // Steps 14 and 15
  EXPECT_EQ(deliver(carol_asks_for_bob).code(), "200");
  EXPECT_EQ(alice.last<RemoteCallStarted>().by, id_of("carol"));
  // Steps 16 to 16C
  const auto& second = take_invite();
  EXPECT_EQ(far.take_all(), Kinds{});
  const auto& second_answer = accept(second);
  far.take("ACK");
  // Steps 17 and 18; table 6.2.25.3.3-7
  const auto& report = far.take("MESSAGE");
  EXPECT_TRUE(carries(report, {"MESSAGE " + psi, accept_contact, "Content-Type: multipart/mixed",
                               "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt",
                               list_entry("carol"), confirmation}));
  EXPECT_EQ(report.header("P-Preferred-Identity"), "<" + report.message.from.uri + ">");
  far.reply(report, 200);
  network.advance(2s);
  // Step 19
  EXPECT_EQ(far.ask(far.write_in_dialog(second_answer, "BYE")).code(), "200");
  EXPECT_EQ(far.take_all(), Kinds{});
  EXPECT_EQ(alice.calls(), 0U);
}

using Case6225ThroughTheServer = Services;

TEST_F(Case6225ThroughTheServer, BothPurposesStepByStep) {
  auto& alice = add_user("alice");
  auto& bob = add_scripted_user(requester("bob"));
  auto& carol = add_scripted_user(requester("carol"));
  network.forget_packets();

  // Steps 2 to 12
  EXPECT_EQ(bob.ask(message(bob, "alice", bob_asks_for_himself)).code(), "200");
  EXPECT_TRUE(carries(last_received(alice, "MESSAGE"),
                      {accept_contact, wrapped_uri("mcptt-request-uri", "alice") + calling_user("bob"),
                       notify("false") + called_party("bob") + "</anyExt>"}));
  const auto& first = bob.take("INVITE");
  bob.reply(first, 180);
  const auto& first_answer = bob.reply(first, 200, {}, sdp_of(bob));
  network.advance(5s);
  EXPECT_EQ(notices(alice), 0U);
  EXPECT_EQ(bob.take_all(), Kinds{"ACK"});
  bob.ask(bob.write_in_dialog(first_answer, "BYE"));
  EXPECT_EQ(ladder(alice), (Kinds{"< MESSAGE", "> 200 MESSAGE", "> INVITE", "< 100 INVITE", "< 180 INVITE",
                                  "< 200 INVITE", "> ACK", "< BYE", "> 200 BYE"}));
  network.forget_packets();

  // Steps 14 to 19
  EXPECT_EQ(carol.ask(message(carol, "alice", carol_asks_for_bob)).code(), "200");
  const auto& second_answer = bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  const auto& report = carol.take("MESSAGE");
  EXPECT_TRUE(carries(report, {calling_user("alice"), confirmation}));
  carol.reply(report, 200);
  bob.ask(bob.write_in_dialog(second_answer, "BYE"));
  EXPECT_EQ(ladder(alice), (Kinds{"< MESSAGE", "> 200 MESSAGE", "> INVITE", "< 100 INVITE", "< 200 INVITE",
                                  "> ACK", "> MESSAGE", "< 200 MESSAGE", "< BYE", "> 200 BYE"}));
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
