// The lists of users, devices, aliases and calls, and what an operator can end from them.
#include "tests/server/admin/api_fixture.hpp"
#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class Listing : public WithApi<WithSessions> {
 protected:
  static Kinds uris(Kinds names) {
    for (auto& name : names) name = uri_of(name);
    return names;
  }
  Kinds ids(const std::string& target) { return listed("/api/v1/" + target, "mcptt_id"); }

  const std::string desks = "/api/v1/aliases/" + percent_encode(desk.str());
};

TEST_F(Listing, UsersComeInOrderAndASearchIsPlainText) {
  add_user("alice");
  for (const auto* name : {"o'hara", "b_b", "bob", "Bobby"}) server.provision({name});
  EXPECT_EQ(ids("users?limit=2"), uris({"Bobby", "alice", "b_b", "bob", "o'hara"}));
  EXPECT_EQ(ids("users?search=BOB&limit=1"), uris({"Bobby", "bob"}));
  EXPECT_EQ(ids("users?search=b_b"), uris({"b_b"}));
  EXPECT_EQ(ids("users?search=%27"), uris({"o'hara"}));
  EXPECT_EQ(ids("users?search=%25"), Kinds{});
  EXPECT_TRUE(get("/api/v1/users?limit=5").at("next").is_null());
}

TEST_F(Listing, AUserShowsDevicesAliasesAndForwarding) {
  add_holder(forwarding("bob", "no-answer", "carol"));
  add_device("bob").log_on();
  auto item =
      boost::json::parse(R"({"mcptt_id": "sip:bob@mcptt.example.org", "display_name": null, "enabled": true,
    "devices": 2, "forwards": true, "aliases": ["sip:desk@mcptt.example.org"],
    "forwarding": {"condition": "no-answer", "target": "sip:carol@mcptt.example.org", "no_answer_timeout": 10}})");
  EXPECT_EQ(get("/api/v1/users").at_pointer("/items/0"), item);
  EXPECT_EQ(get("/api/v1/users?profiles=true").at_pointer("/items/0/profile"),
            get(user_path("bob") + "/profile?format=json"));
  ask("PUT", user_path("bob") + "/designated-device", R"({"client_id": "urn:uuid:1"})");
  item.as_object()["designated_device"] = "urn:uuid:1";
  EXPECT_EQ(get(user_path("bob")), item);
  EXPECT_EQ(fault_of(ask("GET", user_path("nobody"))), "404");
  ask("PATCH", user_path("bob") + "/profile", R"({"permissions": {"call-forwarding-on": false}})");
  EXPECT_EQ(get(user_path("bob")).at("forwards"), false);
}

TEST_F(Listing, AProfileDamagedInTheStoreIsListedAndCanBeReplaced) {
  add_user("alice");
  server.node().store().write(db::PutProfile{id_of("bob"), "<broken"}, {});
  const auto item = get("/api/v1/users").at_pointer("/items/1");
  EXPECT_EQ(item.at("enabled"), false);
  EXPECT_TRUE(item.at("fault").is_string());
  const auto path = user_path("bob") + "/profile";
  EXPECT_EQ(fault_of(ask("GET", path + "?format=json")), "409");
  EXPECT_EQ(fault_of(ask("PATCH", path, "{}")), "409");
  EXPECT_EQ(ask("PUT", path, ProfileDocument{"bob"}.xml()).status, 201U);
}

TEST_F(Listing, SessionsAndBindingsArePagedAndFilteredByUser) {
  auto& carol = add_with_sessions({"carol"});
  add_with_sessions({"alice"}, 2);
  auto& bob = add_user("bob");
  EXPECT_EQ(ids("sessions?limit=1"), uris({"alice", "alice", "carol"}));
  EXPECT_EQ(ids("bindings?user=" + uri_of("bob")), uris({"bob"}));
  EXPECT_EQ(ids("sessions?user=" + uri_of("bob")), Kinds{});
  const auto carols = "/api/v1/sessions?user=" + uri_of("carol");
  EXPECT_EQ(get(carols).at_pointer("/items/0/in_call"), false);
  carol.call(bob);
  EXPECT_EQ(get(carols).at_pointer("/items/0/in_call"), true);
  ask("DELETE", user_path("alice") + "/bindings");
  EXPECT_EQ(ids("sessions"), uris({"carol"}));
  EXPECT_TRUE(get("/api/v1/sessions?limit=1").at("next").is_null());
}

TEST_F(Listing, AnAliasIsTakenFromOneHolderWhoIsTold) {
  auto& bob = add_holder({"bob"});
  auto& carol = add_holder({"carol"});
  const auto alias = get(desks);
  EXPECT_EQ(alias.at("max_holders"), 3);
  EXPECT_EQ(alias.at("holder_count"), 2);
  EXPECT_EQ(alias.at_pointer("/holders/0/mcptt_id").as_string(), uri_of("bob"));
  EXPECT_EQ(get("/api/v1/aliases").at_pointer("/items/0"), alias);

  const auto bobs_hold = desks + "/holders?user=" + uri_of("bob");
  EXPECT_EQ(ask("DELETE", bobs_hold).status, 204U);
  network.advance(1s);
  EXPECT_TRUE(bob.engine().active_aliases().empty());
  EXPECT_EQ(carol.engine().active_aliases().size(), 1U);
  EXPECT_EQ(listed("/api/v1/audit-records?subject=" + uri_of("bob"), "action"), Kinds{"alias_withdrawn"});
  EXPECT_EQ(fault_of(ask("DELETE", bobs_hold)), "404");
  EXPECT_EQ(fault_of(ask("DELETE", desks + "/holders")), "400 user");
  EXPECT_EQ(fault_of(ask("GET", "/api/v1/aliases/desk")), "400 alias");
  EXPECT_EQ(fault_of(ask("GET", "/api/v1/aliases/sip:other@x")), "404");
}

TEST_F(Listing, AliasesArePagedAndSearched) {
  add_user("alice");
  std::string entries;
  for (const auto* name : {"north-desk", "medic", "South-Desk"}) {
    entries += element("functional-alias-entry", element("functional-alias", uri_of(name)) +
                                                     element("max-simultaneous-activations", "1"));
  }
  server.configure_service(element("anyExt", element("functional-alias-list", entries)));
  EXPECT_EQ(listed("/api/v1/aliases?limit=2", "alias"), uris({"South-Desk", "medic", "north-desk"}));
  EXPECT_EQ(listed("/api/v1/aliases?search=desK&limit=1", "alias"), uris({"South-Desk", "north-desk"}));
}

TEST_F(Listing, AReleasedCallEndsForBothAndIsAudited) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  alice.call(bob);
  carol.call(add_user("dave"), ringing);
  const auto call = get("/api/v1/calls?user=" + uri_of("bob")).at("items").as_array();
  ASSERT_EQ(call.size(), 1U);
  const auto path = "/api/v1/calls/" + std::string(call[0].at("id").as_string());
  EXPECT_EQ(ask("DELETE", path).status, 204U);
  EXPECT_EQ(alice.last<CallEnded>().release_reason, "administrator-action");
  EXPECT_EQ(bob.calls(), 0U);
  EXPECT_EQ(carol.calls(), 1U);
  EXPECT_EQ(fault_of(ask("DELETE", path)), "404");
  EXPECT_EQ(listed("/api/v1/audit-records?action=call_released", "subject"), uris({"alice"}));

  ask("DELETE", "/api/v1/calls/" + listed("/api/v1/calls", "id").at(0));
  EXPECT_EQ(carol.refusal(), "480");
  network.advance(1s);
  EXPECT_EQ(
      listed("/api/v1/call-records?call_id=" + percent_encode(call[0].at("call_id").as_string()), "reason"),
      Kinds{"administrator"});
  expect_nothing_left();
}

TEST_F(Listing, ACallIsFoundBehindMoreThanOneSliceOfOthers) {
  server.settings.limits.calls_per_user = 0;
  const auto busy = [](client::Settings& settings) { settings.max_calls = 2000; };
  auto& alice = add_user("alice", busy);
  auto& bob = add_user("bob", busy);
  for (int i = 0; i < 1001; ++i) alice.call(bob, ringing);
  ASSERT_EQ(server.node().calls().size(), 1001U);
  auto& carol = add_user("carol");
  carol.call(add_user("dave"));
  EXPECT_EQ(listed("/api/v1/calls?limit=1000", "id").size(), 1002U);
  EXPECT_EQ(
      ask("DELETE", "/api/v1/calls/" + listed("/api/v1/calls?user=" + uri_of("dave"), "id").at(0)).status,
      204U);
  EXPECT_EQ(carol.calls(), 0U);
}

TEST_F(Listing, CallRecordsAreFilteredAndComeNewestFirst) {
  auto& alice = add_user(restricted_alice());
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  alice.call(bob);
  network.advance(1500ms);
  alice.hang_up();
  network.advance(10s);
  alice.call(carol);
  network.advance(10s);
  bob.call(carol, ringing);
  bob.hang_up();
  network.advance(1s);

  const auto outcomes = [&](const std::string& query) {
    return listed("/api/v1/call-records?" + query, "outcome");
  };
  EXPECT_EQ(outcomes("limit=1"), (Kinds{"cancelled", "refused", "answered"}));
  EXPECT_EQ(outcomes("user=sip:bob@MCPTT.example.org"), (Kinds{"cancelled", "answered"}));
  EXPECT_EQ(outcomes("caller=" + uri_of("alice") + "&callee=" + uri_of("carol")), Kinds{"refused"});
  EXPECT_EQ(outcomes("failed=true"), Kinds{"refused"});
  EXPECT_EQ(outcomes("warning=144&outcome="), Kinds{"refused"});
  EXPECT_EQ(outcomes("outcome=answered"), Kinds{"answered"});
  EXPECT_EQ(outcomes("since=2026-01-01T11:00:11.5+01:00&until=2026-01-01T10:00:21.500Z"), Kinds{"refused"});
  EXPECT_EQ(outcomes("since=0001-01-01T00:00:00Z&until=9999-12-31T23:59:59Z").size(), 3U);
  EXPECT_EQ(get("/api/v1/call-records").at_pointer("/items/2/ended"), "2026-01-01T10:00:01.500Z");
}

TEST_F(Listing, TheOverviewCountsWhatIsAndWhatHasBeen) {
  auto& alice = add_user(restricted_alice());
  auto& bob = add_holder({"bob"});
  alice.call(add_with_sessions({"carol"}));
  alice.call(bob);
  expect_heard(alice, bob);
  const auto overview = get("/api/v1/overview");
  const auto expected =
      boost::json::parse(R"({"mode": "standalone", "users": 3, "bindings": 3, "activations": 1,
    "sessions": 1, "live_calls": 1, "floor_grants": 1, "store_up": true, "may_write": true})");
  for (const auto& member : expected.as_object())
    EXPECT_EQ(overview.at(member.key()), member.value()) << member.key();
  EXPECT_GE(overview.at("relayed_packets").as_int64(), 2);  // the speech, and any RTCP
  EXPECT_EQ(overview.at_pointer("/calls/refused"), 1);
  EXPECT_EQ(overview.at_pointer("/refusals/0/warning"), 144);
  EXPECT_EQ(overview.at_pointer("/nodes/0/own"), true);
  EXPECT_EQ(json_of(ask("GET", "/api/v1/overview", {}, "Bearer read-token")).at("may_write"), false);
}

TEST_F(Listing, AMalformedParameterIsNamed) {
  add_user("alice");
  for (const std::string query :
       {"users?limit=1001", "users?after=x", "users?profiles=1", "users?search=%zz", "calls?after=-1",
        "calls?user=bob", "sessions?user=bob", "aliases?limit=x", "call-records?outcome=lost",
        "call-records?warning=x", "call-records?after=7", "call-records?since=yesterday",
        "call-records?until=2026-02-30T00:00:00Z", "audit-records?since=2026-01-01T00:00:00",
        "bindings?limit=1&limit=2"}) {
    EXPECT_EQ(fault_of(ask("GET", "/api/v1/" + query)),
              "400 " + std::string(cut(cut(query, '?').second, '=').first));
  }
}

class TwoNodes : public Redirection {
 protected:
  TwoNodes() : Redirection(1, Layout::cluster) {}
};
using ListingInACluster = WithApi<TwoNodes>;

TEST_F(ListingInACluster, AnAliasIsTakenFromAHolderAtTheOtherNode) {
  auto& bob = add_holder({"bob"});
  EXPECT_EQ(ask("DELETE", "/api/v1/aliases/" + desk.str() + "/holders?user=" + uri_of("bob")).status, 204U);
  network.advance(1s);
  EXPECT_TRUE(bob.engine().active_aliases().empty());
  EXPECT_EQ(server.node_of("bob").activations().size(), 0U);
}

TEST_F(ListingInACluster, TheOverviewTellsWhetherTheOtherNodeAnswers) {
  add_user("alice");
  const auto other = [&] { return get("/api/v1/overview").at_pointer("/nodes/1"); };
  EXPECT_EQ(other(),
            boost::json::parse(
                R"({"name": "192.0.2.2:5060", "uri": "sip:192.0.2.2:5060", "own": false, "up": true})"));
  server.stop_second();
  network.advance(3s);
  EXPECT_EQ(other().at("up"), false);
}

}  // namespace
}  // namespace mcptt::test
