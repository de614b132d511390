// TS 24.379 11.1.1.2.1.1, 11.1.8.2.2 and 11.1.9.2.2, against a scripted server.
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

class RedirectedClient : public ClientServices {
 protected:
  const Sip& call_bob(User& alice) {
    alice.call(id_of("bob"));
    const auto& request = far.take("INVITE");
    far.reply(request, 100);
    return request;
  }
  std::string ask_to_forward() {
    return deliver(request_of("forward-private-call-request",
                              element("forwarded-by-mcptt-id", uri_of("bob")) +
                                  element("forwarding-target-id", uri_of("carol")) +
                                  element("forwarding-reason", "immediate")))
        .code();
  }
  void expect_outcome(const char* outcome, const char* type = "forwarding-private-call-response") {
    EXPECT_TRUE(
        carries(far.take("MESSAGE"),
                {"MESSAGE " + psi, accept_contact,
                 "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt", list_entry("bob"),
                 called_party("carol"), response_of(type, element("forwarding-call-outcome", outcome))}));
  }
  void expect_call_to_carol(const std::string& indication) {
    const auto& request = far.take("INVITE");
    EXPECT_TRUE(carries(request, {list_entry("carol"), element(indication, "true")}));
    accept(request);
  }
};

TEST_F(RedirectedClient, MessageMayComeBeforeThe480) {
  const auto& first = call_bob(add_alice());
  EXPECT_EQ(ask_to_forward(), "200");
  EXPECT_EQ(far.take_all(), Kinds{});
  far.reply(first, 480, forwarded_warning);
  expect_call_to_carol("call-forwarding-ind");
  expect_outcome("success");
}

TEST_F(RedirectedClient, MessageMayComeAfterThe480) {
  auto& alice = add_alice();
  far.reply(call_bob(alice), 480, forwarded_warning);
  network.advance(4s);
  EXPECT_EQ(ask_to_forward(), "200");
  expect_call_to_carol("call-forwarding-ind");
  expect_outcome("success");
  network.advance(10s);
  EXPECT_EQ(alice.refusal(), "none");
}

TEST_F(RedirectedClient, ReportsFailWhenNoMessageComes) {
  auto& alice = add_alice();
  far.reply(call_bob(alice), 480, forwarded_warning);
  network.advance(4999ms);
  EXPECT_EQ(far.take_all(), Kinds{"ACK"});
  network.advance(1ms);
  const auto& report = far.take("MESSAGE");
  EXPECT_TRUE(carries(
      report, {list_entry("bob"), accept_contact,
               response_of("forwarding-private-call-response", element("forwarding-call-outcome", "fail"))}));
  EXPECT_EQ(alice.refusal(), "480/175");
  EXPECT_EQ(ask_to_forward(), "481");
}

TEST_F(RedirectedClient, CancelsAndCallsTheTargetWhenNo480Comes) {
  call_bob(add_alice());
  ask_to_forward();
  network.advance(5s);
  far.take("CANCEL");
  expect_call_to_carol("call-forwarding-ind");
}

TEST_F(RedirectedClient, AnyRefusalWillDoAfterTheMessage) {
  const auto& first = call_bob(add_alice());
  ask_to_forward();
  far.reply(first, 480);
  expect_call_to_carol("call-forwarding-ind");
}

TEST_F(RedirectedClient, ReportsFailWhenTheUserGivesUpAfterTheMessage) {
  auto& alice = add_alice();
  call_bob(alice);
  ask_to_forward();
  alice.hang_up();
  expect_outcome("fail");
}

TEST_F(RedirectedClient, ReportsFailWhenTheCalleeAnswersAfterAll) {
  auto& alice = add_alice();
  const auto& first = call_bob(alice);
  ask_to_forward();
  accept(first);
  expect_outcome("fail");
  EXPECT_EQ(far.take_all(), Kinds{"ACK"});
  network.advance(10s);
  EXPECT_EQ(alice.last<Connected>().peer, id_of("bob"));
  EXPECT_EQ(alice.count<CallForwarded>(), 0U);
}

TEST_F(RedirectedClient, ReadsTheOlderElementsAndCanSendTheSchemasResponseType) {
  auto& alice = add_alice([](auto& settings) { settings.short_forwarding_response = true; });
  far.reply(call_bob(alice), 480, forwarded_warning);
  deliver(calling_user("bob") + called_party("carol") + request_of("forward-private-call-request"));
  expect_call_to_carol("call-forwarding-ind");
  expect_outcome("success", "forward-private-call-response");
}

TEST_F(RedirectedClient, TransferFollowsEachStep) {
  accept(call_bob(add_alice()));
  const std::string dialog = "abc@x;to-tag=1;from-tag=2";
  EXPECT_EQ(
      deliver(calling_user("bob") + transfer_to("carol", element("replaces-header-value", dialog))).code(),
      "200");
  const auto& request = far.take("INVITE");
  EXPECT_TRUE(carries(request, {list_entry("carol"), "Replaces: " + dialog + "\r\n",
                                element("call-transfer-ind", "true"), element("session-type", "private")}));
  far.reply(request, 180);
  EXPECT_EQ(far.take_all(), Kinds{"ACK"});
  accept(request);
  EXPECT_TRUE(carries(far.take("MESSAGE"), {list_entry("bob"), called_party("carol"), accept_contact,
                                            response_of("transfer-private-call-response",
                                                        element("transfer-call-outcome", "success"))}));
  EXPECT_EQ(far.take_all(), Kinds{"ACK"});
}

TEST_F(RedirectedClient, TransferorWhoNeverHangsUpCannotPileUpCalls) {
  auto& alice = add_alice();
  accept(call_bob(alice));
  for (int i = 0; i < 2; ++i) {
    deliver(calling_user("bob") + transfer_to("carol"));
    expect_call_to_carol("call-transfer-ind");
  }
  EXPECT_EQ(deliver(calling_user("bob") + transfer_to("carol")).code(), "486");
  EXPECT_EQ(alice.calls(), 3U);
}

TEST_F(RedirectedClient, BadRequestsAreRefusedAndDisturbNoCall) {
  auto& alice = add_alice();
  accept(call_bob(alice));
  far.take("ACK");
  const auto bob = calling_user("bob");
  for (const auto& [parameters, answer] : std::vector<std::pair<std::string, std::string>>{
           {bob + request_of("dance"), "400 Unknown request-type dance"},
           {transfer_to("carol"), "400 Missing mcptt-calling-user-id"},
           {bob + request_of("transfer-private-call-request"), "400 Missing mcptt-called-party-id"},
           {bob + request_of("forward-private-call-request"), "400 Missing forwarding-target-id"},
           {bob +
                transfer_to("carol", element("replaces-header-value", "a;to-tag=1;from-tag=2&#13;&#10;X: y")),
            "400 Bad replaces-header-value"},
           {calling_user("dave") + transfer_to("carol"), "SIP/2.0 481"},
           {bob + called_party("carol") + request_of("forward-private-call-request"), "SIP/2.0 481"},
           {bob + response_of("transfer-private-call-response", element("transfer-call-outcome", "success")),
            "200 OK"}}) {
    EXPECT_TRUE(carries(deliver(parameters), {answer}));
  }
  EXPECT_EQ(far.ask(far.write("INVITE", uri_of("alice"), "Replaces: a;to-tag=1;from-tag=2\r\n", sdp_of(far)))
                .code(),
            "481");
  EXPECT_EQ(far.take_all(), Kinds{});
  EXPECT_EQ(alice.calls(), 1U);
}

}  // namespace
}  // namespace mcptt::test
