// The messages of other implementations in ../shared/samples. Their addresses are those of simulated hosts.
#include <glob.h>

#include "tests/files/files.hpp"

#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

Lines sample_paths(const std::string& number) {
  glob_t found{};
  glob(shared_path("samples/" + number + "*.sip").c_str(), 0, nullptr, &found);
  Lines paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

class Samples : public SipSystem {
 protected:
  void SetUp() override { SKIP_WITHOUT_SHARED(); }

  // The test named NoNN... reads sample NN. A request's URI becomes the server's PSI.
  std::string sample() {
    const std::string test = ::testing::UnitTest::GetInstance()->current_test_info()->name();
    auto text = contents_of(sample_paths(test.substr(2, 2)).at(0));
    if (const auto uri = PublicIdentity::parse(sip::parse(text).message.request_uri))
      server.settings.psi = *uri;
    return text;
  }

  std::string with_token_of(const char* name, std::string text) {
    server.provision({name});
    text = replaced(text, "EXAMPLE.ACCESS.TOKEN", server.token_for(name));
    return with_header(text, "Content-Length", std::to_string(text.size() - sip::find_body(text)));
  }

  Peer& logged_on(const std::string& name, const char* at, Protocol protocol = Protocol::udp) {
    server.provision({name});
    Peer& peer = add_peer(address(at), protocol);
    EXPECT_EQ(peer.ask(publish(peer, name)).code(), "200");
    return peer;
  }
};

TEST_F(Samples, EachHasATest) {
  const auto& suite = *::testing::UnitTest::GetInstance()->current_test_suite();
  std::multiset<std::string> tested;
  for (int i = 0; i < suite.total_test_count(); ++i) {
    const std::string name = suite.GetTestInfo(i)->name();
    if (name.starts_with("No")) tested.insert(name.substr(2, 2));
  }
  std::multiset<std::string> present;
  for (const auto& path : sample_paths("")) present.insert(path.substr(path.rfind('/') + 1, 2));
  EXPECT_EQ(tested, present);
}

TEST_F(Samples, No01ThirdPartyRegisterWithoutATokenIsAcceptedAndBindsNobody) {
  const auto text = sample();
  server.put_behind_core();
  server.provision({"sip:6505550169@example.com"});
  const Sip& answer = add_peer(Protocol::tcp).ask(text);
  EXPECT_EQ(answer.code(), "200");
  EXPECT_EQ(answer.header("Expires"), "300");
  EXPECT_TRUE(server.node().bindings().of(id_of("sip:6505550169@example.com")).empty());
}

TEST_F(Samples, No02InviteThatIsNoMcpttCallIsRefusedAlongItsFiveVias) {
  const auto text = sample();
  server.put_behind_core();
  server.provision({"alice"});
  auto& core = add_peer(Protocol::tcp);
  const Sip& unknown = core.ask(text);
  EXPECT_EQ(unknown.code(), "404/141");
  EXPECT_EQ(values(unknown, "Via").size(), 5U);

  core.usual_headers = "P-Asserted-Identity: <sip:6505550193@example.com>\r\n";
  core.ask(publish(core, "alice"));
  EXPECT_EQ(core.ask(with_header(text, "CSeq", "4 INVITE")).code(), "404/142");
  expect_nothing_left();
}

TEST_F(Samples, No03RegisterWithATokenBindsTheDevice) {
  const auto text = with_token_of("alice", sample());
  const Sip& answer = add_peer(address("192.0.2.10:5060")).ask(text);
  EXPECT_EQ(answer.code(), "200");
  EXPECT_EQ(answer.header("Contact"), "<sip:alice@192.0.2.10:5060>;expires=3600");
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).at(0)->client.str(),
            "urn:uuid:00000000-0000-1000-8000-aabbccddeeff");
}

TEST_F(Samples, No04PublishBindsTheDeviceWithItsAnswerMode) {
  const auto text = with_token_of("alice", sample());
  const Sip& answer = add_peer(address("10.10.1.21:50601"), Protocol::tcp).ask(text);
  EXPECT_EQ(answer.code(), "200");
  EXPECT_EQ(answer.header("Expires"), "4294967295");
  EXPECT_NE(answer.header("SIP-ETag"), "");
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).at(0)->answer_mode, AnswerMode::manual);
}

TEST_F(Samples, No05PrivateCallRingsTheTelUriAndConnects) {
  const auto text = sample();
  auto& alice = logged_on("alice", "10.10.1.21:50601", Protocol::tcp);
  auto& callee = add_user("tel:+15550100002");
  EXPECT_EQ(alice.ask(text).code(), "180");
  callee.answer();
  const Sip& ok = alice.take("200 INVITE");
  EXPECT_EQ(ok.header("Session-Expires"), "1800;refresher=uac");
  EXPECT_TRUE(ok.body().sdp.value().speech.value().formats.at(0).octet_aligned());
  EXPECT_TRUE(callee.last<client::Connected>().floor_control);
  alice.acknowledge(ok);
  callee.hang_up();
  EXPECT_EQ(alice.take_all(), Kinds{"BYE"});
  expect_nothing_left();
}

TEST_F(Samples, No06InviteWithAStaleDelimiterGets400) {
  const auto text = sample();
  const Sip& answer = logged_on("alice", "192.0.2.10:5060").ask(text);
  EXPECT_EQ(answer.code(), "400");
  EXPECT_THAT(std::string(answer.message.phrase), HasSubstr("mcptt-info"));
  expect_nothing_left();
}

TEST_F(Samples, No07MalformedAnswerIsAcknowledgedAndEndedAndTheCallerGets488) {
  auto text = sample();
  auto& bob = logged_on("bob", "192.0.2.10:5060");
  auto& alice = add_user("alice");
  alice.call(id_of("bob"));
  const Sip& request = bob.take("INVITE");
  for (const auto* name : {"Via", "From", "Call-ID", "CSeq"})
    text = with_header(text, name, request.header(name));
  bob.send(text);
  EXPECT_EQ(bob.take_all(), (Kinds{"ACK", "BYE"}));
  EXPECT_EQ(alice.refusal(), "488");
  expect_nothing_left();
}

TEST_F(Samples, No08FirstToAnswerCallOffersNoAmrWb) {
  const auto text = sample();
  Peer& alice = logged_on("alice", "192.0.2.52:5060");
  server.provision(
      {.name = "alice", .permissions = {"allow-private-call", "allow-request-first-to-answer-call"}});
  EXPECT_EQ(alice.ask(text).code(), "488");
  expect_nothing_left();
}

TEST_F(Samples, No09AsksForASessionWithoutAmrWb) {
  const auto text = sample();
  EXPECT_EQ(logged_on("alice", "192.0.2.52:5060").ask(text).code(), "488");
  expect_nothing_left();
}

TEST_F(Samples, No10RefersInADialogThatDoesNotExist) {
  const auto text = sample();
  EXPECT_EQ(logged_on("alice", "192.0.2.52:5060").ask(text).code(), "481");
}

TEST_F(Samples, No11ActivatesTheAliasThoughItHasNoNamespaces) {
  const auto text = sample();
  Peer& driver = logged_on("sip:driver@example.test", "192.0.2.52:5060");
  const std::string alias = "sip:leading-driver@example.test";
  server.provision({.name = "sip:driver@example.test",
                    .extensions = "<FunctionalAliasList><entry><uri-entry>" + alias +
                                  "</uri-entry></entry></FunctionalAliasList>"});
  server.configure_service(
      "<anyExt><functional-alias-list><functional-alias-entry><functional-alias>" + alias +
      "</functional-alias><max-simultaneous-activations>1</max-simultaneous-activations>"
      "<mcptt-user-list><entry><uri-entry>sip:driver@example.test</uri-entry></entry></mcptt-user-list>"
      "</functional-alias-entry></functional-alias-list></anyExt>");
  EXPECT_EQ(driver.ask(text).code(), "200");
  EXPECT_EQ(server.node().activations().holders_of(FunctionalAlias::parse(alias).value()).size(), 1U);
}

}  // namespace
}  // namespace mcptt::test
