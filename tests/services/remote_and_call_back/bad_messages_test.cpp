// Dave, a scripted client who is in a call with Alice, sends MESSAGE requests that cannot be served.
#include "tests/services/remote_and_call_back/remote_calls.hpp"

namespace mcptt::test {
namespace {

class BadMessage : public Services {
 protected:
  void SetUp() override {
    alice.call(id_of("dave"), {.floor_control = false});
    dave.reply(dave.take("INVITE"), 200, {},
               sdp_part(sdp_text(dave.local().host.to_string(), 40000, "none")));
    network.forget_packets();
  }
  void TearDown() override {
    EXPECT_EQ(ladder(alice), Kinds{});
    EXPECT_EQ(alice.calls(), 1U);
    EXPECT_EQ(server.controlled_calls(), 1U);
  }
  const Sip& send(const std::vector<Part>& parts, const std::string& headers = accept_contact,
                  const std::string& uri = psi) {
    return dave.ask(dave.write("MESSAGE", uri, headers, multipart(parts)));
  }

  const std::string call_back = request_of("private-call-call-back-request");
  User& alice = add_user("alice");
  Peer& dave = add_scripted_user(
      allowed("dave", {"allow-request-remote-init-private-call", "allow-call-transfer",
                       "allow-call-transfer-to-any-user", "allow-request-private-call-call-back"}));
};

TEST_F(BadMessage, FaultInTheBodyIsNamed) {
  for (const auto& [parameters, answer] : std::vector<std::pair<std::string, std::string>>{
           {request_of("dance"), "Unknown request-type dance"},
           {response_of("applause"), "Unknown response-type applause"},
           {request_of("a&#13;&#10;X: \"y\""), "Unknown request-type a??X: 'y'"},
           {"", "Missing request-type"},
           {request_of("a", element("response-type", "b")), "Both request-type and response-type"},
           {request_of("transfer-private-call-request"), "Missing mcptt-called-party-id"},
           {request_of("remotely-initiated-private-call-request"), "Missing mcptt-called-party-id"},
           {element("mcptt-called-party-id", "bob") + request_of("transfer-private-call-request"),
            "mcptt-called-party-id"},
           {remote_request("bob", notify("perhaps")), "notify-remote-user"}}) {
    EXPECT_TRUE(carries(dave.ask(message(dave, "alice", parameters)), {"SIP/2.0 400 ", answer}));
  }
  EXPECT_TRUE(carries(send({list_part({"alice"})}), {"400 Missing mcptt-info"}));
}

TEST_F(BadMessage, ListMustNameOneOtherUser) {
  const auto info = info_part(call_back);
  const Part location{"application/vnd.3gpp.mcptt-location-info+xml",
                      must(bodies::report_location({1, 2})).document};
  EXPECT_EQ(send({info}).code(), "403/145");
  EXPECT_EQ(send({info, location}).code(), "403/145");
  EXPECT_EQ(send({info, list_part({"alice", "bob"})}).code(), "403/145");
  EXPECT_EQ(send({info, list_part({"dave"})}).code(), "403/145");
  EXPECT_EQ(send({info, list_part({"mailto:alice"})}).code(), "403/145");
}

TEST_F(BadMessage, SenderPsiAndServiceMustBeKnown) {
  const std::vector parts{info_part(call_back), list_part({"alice"})};
  EXPECT_EQ(send(parts, "").code(), "403");
  EXPECT_EQ(send(parts, accept_contact, uri_of("alice")).code(), "404");
  auto& stranger = add_peer();
  EXPECT_EQ(stranger.ask(message(stranger, "alice", calling_user("dave") + call_back)).code(),
            server.layout() == Layout::partner ? "403" : "404/141");  // there it poses as the partner
}

TEST_F(BadMessage, RecipientWhoCannotBeReachedIsReported) {
  server.provision({"bob"});
  add_scripted_user("carol", Protocol::tcp).disconnect();
  add_scripted_user("erin");
  EXPECT_TRUE(carries(dave.ask(message(dave, "bob", call_back)), {"SIP/2.0 404 ", "not logged on"}));
  EXPECT_TRUE(carries(dave.ask(message(dave, "carol", call_back)), {"SIP/2.0 480 ", "cannot be reached"}));
  dave.send(message(dave, "erin", call_back));
  network.advance(32s);
  dave.take("408 MESSAGE");
}

TEST_F(BadMessage, OnlyTheServicesOwnElementsGoOnAndTheSenderIsWhoTheBindingSays) {
  auto& bob = add_scripted_user("bob");
  dave.send(message(
      dave, "bob",
      element("mcptt-access-token", "secret") + calling_user("chief") +
          request_of("private-call-call-back-request",
                     element("forwarded-by-mcptt-id", uri_of("chief")) + element("rider", "secret"))));
  const auto& request = bob.take("MESSAGE");
  EXPECT_TRUE(carries(request, {calling_user("dave") + call_back}));
  EXPECT_THAT(request.text, Not(HasSubstr("secret")));
  // The server is then stopped with this request still unanswered.
}

}  // namespace
}  // namespace mcptt::test
