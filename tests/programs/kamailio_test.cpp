// Every service through deploy/kamailio.cfg. The scenes' scripts hold what each client must see.
#include "tests/programs/core_site.hpp"

namespace mcptt::test {
namespace {

class Kamailio : public CoreSite {
 protected:
  void expect_to_play(std::initializer_list<const char*> scenes) {
    open_behind_core(R"(alias = [{uri = "sip:medic@mcptt.example.org", selection = "nearest"}])");
    for (const char* scene : scenes) {
      if (!HasFailure()) play(scene);
    }
  }

  bool is_bound(const std::string& user) const { return holds(ask({"bindings"}), "sip:" + user + "@mcptt"); }
};

TEST_P(Kamailio, CarriesPrivateCallsAndEmergencies) {
  expect_to_play({"private/01-automatic", "ims/02-call", "private/05-declined", "emergency/01-with-alert"});
}

TEST_P(Kamailio, CarriesFirstToAnswerAndAliasCalls) {
  expect_to_play({"first-to-answer/01-list", "alias/01-by-role", "alias/02-nearest"});
}

TEST_P(Kamailio, CarriesForwarding) {
  expect_to_play({"forwarding/01-immediate", "forwarding/02-no-answer", "forwarding/03-by-hand"});
}

TEST_P(Kamailio, CarriesTransfers) { expect_to_play({"transfer/01-unannounced", "transfer/02-announced"}); }

TEST_P(Kamailio, CarriesRemoteCallsAndCallBack) {
  expect_to_play({"remote/01-notified", "call-back/01-fulfilled"});
}

TEST_P(Kamailio, CarriesPreEstablishedSessions) {
  expect_to_play({"pre-established/02-reuse", "pre-established/03-manual", "pre-established/04-emergency"});
}

TEST_P(Kamailio, CarriesEncryptedCalls) {
  open_behind_core(start_kms_for_server());
  ASSERT_TRUE(server->prints("event=keys_fetched"));
  play("secure/01-encrypted");
  play("secure/03-pre-established");
}

// By TCP the clients see their connections close. By UDP their checks are refused.
TEST_P(Kamailio, RestartsUnderACallAndASession) {
  open_behind_core();
  const auto alice = registered("alice", {"--call-checks", transport == "udp" ? "0.5" : "3600"});
  const auto bob = registered("bob", {"--sessions", "1", "--call-checks", "0.5"});
  ASSERT_TRUE(bob->prints("session 1 is open"));
  alice->type("call bob no-floor\n");
  ASSERT_TRUE(alice->prints("connected"));
  restart_core();
  ASSERT_TRUE(alice->prints("  authorised", 2));
  ASSERT_TRUE(bob->prints("  authorised", 2));
  bob->type(
      "tone 0.3\nhangup\nwait incoming_call call=2 ringing=true\nanswer\nwait connected call=2 "
      "pre_established=true\n");
  EXPECT_TRUE(plays(
      alice,
      "wait speech_started\nwait call_ended by=remote timeout=5\ncall bob manual\nwait connected call=2\n"));
  EXPECT_TRUE(plays(bob, ""));
}

TEST_P(Kamailio, PassesOnATokenInRegisterAndTheLogOff) {
  open_behind_core();
  const auto bob = registered("bob", {"--register"});
  EXPECT_TRUE(server->prints("event=authorised source=127.0.0.3:"));
  EXPECT_TRUE(is_bound("bob"));
  EXPECT_TRUE(plays(bob, ""));
  EXPECT_TRUE(core->prints("third-party REGISTER for sip:bob@ims.example.org, Expires: 0"));
  EXPECT_FALSE(is_bound("bob"));
  EXPECT_TRUE(plays(subscriber("alice"), "call bob\nwait call_failed status=404\n"));
}

TEST_P(Kamailio, TellsOfADeregistrationByTheNetwork) {
  for (const std::string table : {"version", "presentity", "active_watchers", "watchers", "pua"})
    folder.write("tables/" + table, contents_of("/usr/share/kamailio/dbtext/kamailio/" + table));
  open_behind_core("ims.follow_registrations = true", {"REG_EVENT_TABLES=" + folder.path("tables")});
  const auto bob = registered("bob");
  // The second registration must not be taken for the first, which has ended.
  EXPECT_TRUE(plays(registered("alice"), ""));
  const auto alice = registered("alice", {"--register"});
  bob->type("call alice\nwait connected\nhangup\n");
  ASSERT_TRUE(alice->prints("call 1 ended"));
  EXPECT_TRUE(is_bound("alice"));

  EXPECT_TRUE(
      run({"/usr/sbin/kamcmd", "-s", "unix:" + folder.path("kamailio_ctl"), "ul.rm", "location", "alice"})
          ->exits_with(0));
  EXPECT_TRUE(server->prints("event=deregistered user=sip:alice@mcptt.example.org"));
  EXPECT_FALSE(is_bound("alice"));
  EXPECT_TRUE(is_bound("bob"));
  EXPECT_TRUE(plays(bob, "call alice\nwait call_failed status=404\n"));
}

TEST_P(Kamailio, RefusesAWrongPassword) {
  open_behind_core();
  folder.write("alice.password", "bob-password");
  const auto alice = subscriber("alice", {"--register"});
  EXPECT_TRUE(alice->exits_with(1));
  EXPECT_TRUE(holds(alice->output(), "401"));
  EXPECT_FALSE(is_bound("alice"));
}

TEST_P(Kamailio, RegistersNobodyUnderAnothersIdentity) {
  open_behind_core();
  const auto alice = registered("alice");
  const auto dave = subscriber("dave", {"--identity", "sip:alice@ims.example.org", "--register"});
  EXPECT_TRUE(dave->exits_with(1));
  EXPECT_TRUE(holds(dave->output(), "403"));
  EXPECT_TRUE(is_bound("alice"));
}

// Dave is registered and has no binding. His log-off would succeed only if it were taken for Alice's.
TEST_P(Kamailio, StripsAClientsClaimToBeSomeoneElse) {
  open_behind_core();
  const auto alice = registered("alice");
  const auto dave = scripted_subscriber("false_identity.xml");
  EXPECT_TRUE(dave->exits_with(0));
  EXPECT_TRUE(is_bound("alice"));
}

TEST_P(Kamailio, CannotBeBypassed) {
  open_behind_core();
  const auto alice = client("alice", {"--identity", "sip:alice@ims.example.org", "--assert-identity"});
  EXPECT_TRUE(alice->exits_with(1));
  EXPECT_TRUE(holds(alice->output(), R"("status":403)"));
}

INSTANTIATE_TEST_SUITE_P(By, Kamailio, testing::Values("udp", "tcp"),
                         [](const auto& one) { return std::string(one.param); });

}  // namespace
}  // namespace mcptt::test
