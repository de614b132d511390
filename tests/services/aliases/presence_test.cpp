// TS 24.379 9A.2.2 and 9A.3.1 on the wire.
#include "tests/services/aliases/aliases.hpp"
#include "tests/stack/bodies/schema.hpp"

namespace mcptt::test {
namespace {

class AliasPresence : public AliasesOfOneSystem {
 protected:
  const Sip& subscribe(const char* user, const std::string& expires = "4294967295",
                       const char* type = "request-type") {
    const auto info = fmt::format(
        "<mcptt-request-uri>{0}</mcptt-request-uri><anyExt><{1}>functional-alias-status-determination</{1}></"
        "anyExt>",
        uri_of(user), type);
    return alice.ask(
        alice.write("SUBSCRIBE", psi, "Event: presence\r\nExpires: " + expires + "\r\n", info_part(info)));
  }
  const Sip& notified() {
    const Sip& notify = alice.take("NOTIFY");
    alice.reply(notify, 200);
    return notify;
  }

  Peer& alice = add_scripted_user(holder("alice", "allow-query-functional-alias-other-user"));
  const std::string desk_activated = R"(functionalAliasID="sip:desk@mcptt.example.org" status="activated")";
};

TEST_F(AliasPresence, NotifyListsTheAliasAndEchoesThePublication) {
  EXPECT_EQ(subscribe("alice").code(), "200");
  EXPECT_THAT(notified().text, Not(HasSubstr("functionalAliasID")));

  const Sip& ok = publish_pidf(alice, pidf("alice", {"desk"}));
  EXPECT_EQ(ok.code(), "200");
  EXPECT_EQ(ok.header("Expires"), "4294967295");
  EXPECT_NE(ok.header("SIP-ETag"), "");
  const Sip& notify = notified();
  EXPECT_EQ(notify.header("Event"), "presence");
  EXPECT_EQ(notify.header("Content-Type"), "application/pidf+xml");
  EXPECT_THAT(notify.text, HasSubstr(R"(entity="sip:alice@mcptt.example.org")"));
  EXPECT_THAT(notify.text, HasSubstr(R"(<tuple id="urn:uuid:1">)"));
  EXPECT_THAT(notify.text, HasSubstr(desk_activated));
  EXPECT_THAT(notify.text, HasSubstr("</tuple><mcpttPIFA10:p-id-fa>p1</mcpttPIFA10:p-id-fa>"));
}

TEST_F(AliasPresence, WhatServerAndClientWriteFitsThePidfSchema) {
  SKIP_WITHOUT_SHARED();
  subscribe("alice");
  notified();
  publish_pidf(alice, pidf("alice", {"desk"}));
  activate(add_user(holder("bob")), desk, true);

  const TemporaryFolder folder;
  unsigned checked = 0;
  for (const auto& packet : network.packets()) {
    const auto start = packet.bytes.find("<presence");
    if (start == std::string::npos || packet.from == alice.local()) continue;
    const auto xml = packet.bytes.substr(start, packet.bytes.find("</presence>") + 11 - start);
    // MCPTT has a URN in tuple/@id, which the schema types as an xs:ID.
    EXPECT_TRUE(fits_schema(folder.write("pidf.xml", replaced(xml, "urn:uuid:", "id-")), "pidf.xsd")) << xml;
    ++checked;
  }
  EXPECT_EQ(checked, 5U);
}

TEST_F(AliasPresence, ActivationListsTheWholeSetAndDeactivationWhatIsToGo) {
  const auto held = [&] { return holders(desk).size() * 10 + holders(medic).size(); };
  publish_pidf(alice, pidf("alice", {"desk"}));
  publish_pidf(alice, pidf("alice", {"medic", "medic"}));
  EXPECT_EQ(held(), 1U);
  publish_pidf(alice, pidf("alice", {"desk", "medic"}));
  EXPECT_EQ(publish_pidf(alice, pidf("alice", {"medic"}), "Expires: 0\r\n").header("Expires"), "0");
  EXPECT_EQ(held(), 10U);
  publish_pidf(alice, pidf("alice", {}), "Expires: 0\r\n");
  EXPECT_EQ(held(), 0U);
}

TEST_F(AliasPresence, RefusedPublishChangesNothing) {
  publish_pidf(alice, pidf("alice", {"desk"}));
  subscribe("alice");
  notified();
  const auto other = pidf("alice", {"medic"});

  EXPECT_EQ(publish_pidf(alice, pidf("alice", {"medic", "chief"})).code(), "403/201");
  for (const char* expires : {"", "Expires: 3600\r\n"}) {
    const Sip& response = publish_pidf(alice, other, expires);
    EXPECT_EQ(response.code(), "423");
    EXPECT_EQ(response.header("Min-Expires"), "4294967295");
  }
  const auto for_bob = "<mcptt-request-uri>" + uri_of("bob") + "</mcptt-request-uri>";
  EXPECT_EQ(publish_pidf(alice, other, "Expires: 4294967295\r\n", for_bob).code(), "403");
  EXPECT_EQ(publish_pidf(alice, replaced(other, "fa:functionalAlias ", "fa:affiliation ")).code(), "403");
  EXPECT_EQ(publish_pidf(add_peer(), other).code(), "404/141");
  EXPECT_EQ(publish_pidf(alice, pidf("bob", {"medic"})).code(), "200");  // taken, and dropped

  EXPECT_EQ(holders(desk), Names{"alice"});
  EXPECT_EQ(holders(medic), Names{});
  EXPECT_EQ(alice.take_all(), Kinds{});
}

TEST_F(AliasPresence, MalformedPidfGets400AndChangesNothing) {
  publish_pidf(alice, pidf("alice", {"desk"}));
  const auto good = pidf("alice", {"medic", "desk"});
  for (const auto& xml : {good.substr(0, good.size() - 5), replaced(good, "presence", "absence"),
                          replaced(good, "entity=", "e="), replaced(good, uri_of("desk"), "desk"),
                          replaced(good, "p1", std::string(257, 'p')),
                          replaced(good, "</status>", "<fa:take-over>perhaps</fa:take-over></status>"),
                          "<!DOCTYPE presence>" + good}) {
    EXPECT_EQ(publish_pidf(alice, xml).code(), "400") << xml;
    EXPECT_EQ(publish_pidf(alice, xml, "Expires: 0\r\n").code(), "400") << xml;
  }
  EXPECT_EQ(alice.ask(alice.write("PUBLISH", psi, "Event: presence\r\nExpires: 4294967295\r\n")).code(),
            "400");
  EXPECT_EQ(holders(desk), Names{"alice"});
  EXPECT_EQ(holders(medic), Names{});
}

TEST_F(AliasPresence, FullAliasIsShownAsOneThatCanBeTakenOver) {
  define(definition("desk", 1, true));
  add_holder(holder("bob"));
  server.provision(holder("alice", "allow-takeover-functional-alias-other-user"));
  subscribe("alice");
  notified();
  const auto wish = pidf("alice", {"desk"});
  publish_pidf(alice, wish);
  EXPECT_THAT(notified().text, HasSubstr(R"(status="take-over-possible")"));
  publish_pidf(alice, replaced(wish, "</presence>", "<fa:take-over>true</fa:take-over></presence>"));
  EXPECT_THAT(notified().text, HasSubstr(desk_activated));
}

TEST_F(AliasPresence, FetchGetsOneNotifyUnderEitherNameOfTheType) {
  for (const char* type : {"request-type", "req-type"}) {
    EXPECT_EQ(subscribe("alice", "0", type).code(), "200");
    EXPECT_THAT(notified().header("Subscription-State"), HasSubstr("terminated"));
  }
  EXPECT_EQ(subscribe("alice", "0", "other").code(), "403");
  EXPECT_EQ(server.node().table_sizes().subscriptions, 0U);
}

TEST_F(AliasPresence, WatcherFollowsAnotherUserUntilThePermissionGoes) {
  auto& bob = add_user(holder("bob"));
  subscribe("bob");
  notified();
  activate(bob, desk);
  EXPECT_THAT(notified().text, HasSubstr(desk_activated));
  server.provision(holder("alice"));
  network.settle();
  EXPECT_EQ(notified().header("Subscription-State"), "terminated;reason=rejected");
  activate(bob, medic);
  EXPECT_EQ(alice.take_all(), Kinds{});
}

TEST_F(AliasPresence, ActivationEndsWhenItsBindingExpiresAndWatchersAreTold) {
  auto& bob = add_scripted_user(holder("bob"));
  bob.ask(publish(bob, "bob", "urn:uuid:1", "600"));
  publish_pidf(bob, pidf("bob", {"desk"}));
  subscribe("bob");
  EXPECT_THAT(notified().text, HasSubstr(desk_activated));
  network.advance(600s);
  EXPECT_THAT(notified().text, Not(HasSubstr("functionalAliasID")));
  EXPECT_EQ(holders(desk), Names{});
}

TEST_F(AliasPresence, SubscriptionEndsOnRequestOrWhenANotifyIsRefused) {
  const Sip& ok = subscribe("alice");
  notified();
  alice.ask(alice.write_in_dialog(ok, "SUBSCRIBE", "Event: presence\r\nExpires: 0\r\n"));
  EXPECT_THAT(notified().header("Subscription-State"), HasSubstr("terminated"));
  subscribe("alice");
  alice.reply(alice.take("NOTIFY"), 481);
  EXPECT_EQ(server.node().table_sizes().subscriptions, 0U);
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
