// TS 24.229 5.7.1.1 and 5.7.1.3A: whom a request from the core is from.
#include "tests/files/files.hpp"
#include "tests/server/registry/core_fixture.hpp"

namespace mcptt::test {
namespace {

class ServedUsers : public ScriptedCore {
 protected:
  static std::string serving(const std::string& identity, const std::string& parameters) {
    return "P-Served-User: <" + identity + ">" + parameters + "\r\n";
  }
};

TEST_F(ServedUsers, OriginatingServedUserComesBeforeTheAssertedIdentity) {
  register_user("alice");
  register_user("bob");
  const auto bob = asserting(bob_impu);
  EXPECT_EQ(sender_with(bob + serving(alice_impu, ";sescase=orig;regstate=reg")), "alice");
  EXPECT_EQ(sender_with(bob + serving("sip:eve@ims.example.org", ";sescase=orig")), "nobody");
  EXPECT_EQ(sender_with(bob + serving(alice_impu, ";sescase=term")), "bob");
  EXPECT_EQ(sender_with(bob + serving(alice_impu, "")), "bob");
  EXPECT_EQ(sender_with(serving(alice_impu, ";sescase=term")), "nobody");
}

TEST_F(ServedUsers, PublishBindsTheServedUser) {
  core().usual_headers = asserting(number) + serving(alice_impu, ";sescase=orig");
  EXPECT_EQ(core().ask(publish(core(), "alice")).code(), "200");
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).at(0)->identity.str(), alice_impu);
}

TEST_F(ServedUsers, StandaloneServerBelievesNoServedUser) {
  server.settings.ims.reset();
  add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  EXPECT_EQ(sender_with(serving(alice_impu, ";sescase=orig"), &bob), "bob");
  EXPECT_EQ(sender_with(serving(alice_impu, ";sescase=orig")), "nobody");
}

TEST_F(ServedUsers, PartnerNeitherSpeaksForNorDeregistersAUser) {
  auto& partner = add_partner();
  register_user("alice");
  EXPECT_EQ(sender_with(asserting(alice_impu) + serving(alice_impu, ";sescase=orig"), &partner), "nobody");
  EXPECT_GE(partner.ask(third_party(partner, alice_impu, 0)).message.status, 400);
  EXPECT_EQ(devices_of("alice"), 1U);
}

TEST_F(ServedUsers, AssociatedIdentitiesLastUntilTheCoreNamesOthers) {
  register_user("alice", fmt::format("<{}>, \"Desk\" <tel:+1-555-0100>", alice_impu));
  EXPECT_EQ(sender_as(number), "alice");
  core().ask(third_party(core(), alice_impu, 600));
  EXPECT_EQ(sender_as(number), "alice");
  register_user("alice", "<tel:+15550199>");
  EXPECT_EQ(sender_as(number), "nobody");
  EXPECT_EQ(sender_as("tel:+15550199"), "alice");

  core().ask(third_party(core(), alice_impu, 0));
  register_user("alice");
  EXPECT_EQ(sender_as("tel:+15550199"), "nobody");
}

TEST_F(ServedUsers, PublishUnderAnAssociatedIdentityFollowsTheRegistration) {
  core().ask(third_party(core(), alice_impu, 600, ok_with("<tel:+15550100>")));
  core().usual_headers = asserting(number);
  EXPECT_EQ(core().ask(publish(core(), "alice")).code(), "200");
  core().usual_headers.clear();
  EXPECT_EQ(sender_as(alice_impu), "alice");
  core().ask(third_party(core(), alice_impu, 0));
  EXPECT_EQ(devices_of("alice"), 0U);
}

TEST_F(ServedUsers, AssociatedIdentityIsNeverTakenFromAnotherUser) {
  register_user("bob", "<tel:+15550100>");
  register_user("alice", fmt::format("<{}>, <{}>, <sip:desk@ims.example.org>", bob_impu, number));
  EXPECT_EQ(sender_as(bob_impu), "bob");
  EXPECT_EQ(sender_as(number), "nobody");

  auto& desk = add_peer();
  desk.usual_headers = asserting("sip:desk@ims.example.org");
  desk.ask(publish(desk, "bob", "urn:uuid:2"));
  EXPECT_EQ(sender_as("sip:desk@ims.example.org"), "bob");
  EXPECT_EQ(devices_of("alice"), 1U);

  server.node().log_off(id_of("bob"));
  for (const char* identity : {bob_impu, number, "sip:desk@ims.example.org"})
    EXPECT_EQ(sender_as(identity), "nobody") << identity;
}

TEST_F(ServedUsers, ClearwatersRegisterAndInviteAreUnderstood) {
  SKIP_WITHOUT_SHARED();
  auto& sprout = add_peer(Protocol::tcp);
  const auto sample = [](const char* name) { return contents_of(shared_path("samples/") + name); };
  const auto& answer = sprout.ask(sample("01-register-third-party-clearwater.sip"));
  EXPECT_EQ(answer.code(), "200");
  EXPECT_EQ(answer.header("Expires"), "300");
  sprout.usual_headers = asserting("sip:6505550169@example.com");
  sprout.ask(publish(sprout, "alice"));
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).at(0)->route, "sip:sprout:5054;transport=tcp");

  // It names no callee, which is noticed only once its sender is known.
  const auto call = replaced(sample("02-invite-isc-originating-clearwater.sip"),
                             "INVITE sip:example.com;transport=tcp", "INVITE " + psi);
  EXPECT_EQ(sprout.ask(call).code(), "404/141");
  const auto served = replaced(call, "P-Served-User: <sip:6505550193", "P-Served-User: <sip:6505550169");
  EXPECT_NE(sprout.ask(replaced(served, "z9hG4bKPjVF", "z9hG4bKPjXX")).code(), "404/141");
  network.advance(300s);
  EXPECT_EQ(devices_of("alice"), 0U);
}

}  // namespace
}  // namespace mcptt::test
