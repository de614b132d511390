#include "tests/db/records.hpp"
#include "tests/files/files.hpp"
#include "tests/files/postgres.hpp"

namespace mcptt::db {
namespace {

using namespace test;

// What every kind of store must do.
class StoreContract : public testing::TestWithParam<std::string> {
 protected:
  // Every check comes after this, and so also shows that the writes were durable.
  void write_and_reopen(const std::vector<Change>& changes) {
    write(*store, changes);
    store.reset();
    store = opened(url);
  }

  TemporaryFolder folder;
  std::unique_ptr<Postgres> server = GetParam() == "Postgres" ? std::make_unique<Postgres>() : nullptr;
  std::string url = server ? server->url() : "sqlite:" + folder.path("state.db");
  std::unique_ptr<Store> store = opened(url);
};

INSTANTIATE_TEST_SUITE_P(Stores, StoreContract, testing::Values("Sqlite", "Postgres"),
                         [](const auto& kind) { return kind.param; });

TEST_P(StoreContract, DeletingWhatIsAbsentLeavesAnEmptyStore) {
  write_and_reopen({DeleteProfile{alice}, DeleteBinding{alice, radio}, DeleteDesignation{alice},
                    DeleteActivation{alice, medic}, DeleteNode{"east"}, MoveBindings{alice, "east"}});
  EXPECT_TRUE(profiles_in(*store).empty());
  EXPECT_EQ(store->profile(alice).value(), std::nullopt);
  EXPECT_EQ(store->service_configuration().value(), std::nullopt);
  EXPECT_TRUE(store->bindings().value().empty());
  EXPECT_TRUE(store->designations().value().empty());
}

TEST_P(StoreContract, DocumentsComeBackOctetForOctet) {
  const std::string utf16("\xff\xfe<\0a\0/\0>\0", 10);
  for (const auto& xml : {utf16, std::string(), std::string("'); --\r\n"), std::string(1'000'000, 'x')}) {
    write_and_reopen({PutProfile{alice, xml}, PutProfile{bob, "<b/>"}, PutServiceConfiguration{xml}});
    EXPECT_TRUE(store->profile(alice).value() == xml);
    EXPECT_TRUE(store->service_configuration().value() == xml);
    EXPECT_TRUE(profiles_in(*store) == (Profiles{{alice, xml}, {bob, "<b/>"}}));
  }
}

TEST_P(StoreContract, ABindingKeepsAllItsMembers) {
  const Binding bare{.user = alice, .client = radio};
  Binding over_udp = bare;
  over_udp.answer_mode = AnswerMode::automatic;
  over_udp.flow = Flow{Protocol::udp, *Address::parse("127.0.0.1:5060"), *Address::parse("192.0.2.1:1")};
  for (const auto& binding : {full_binding(alice, radio), bare, over_udp}) {
    write_and_reopen({PutBinding{binding}});
    EXPECT_EQ(store->bindings().value(), std::vector{binding});
  }
}

TEST_P(StoreContract, AnEmptySharingTokenIsNotAnAbsentOne) {
  Binding binding = full_binding(alice, radio);
  for (const auto& token : std::vector<std::optional<std::string>>{"0042", "", std::nullopt}) {
    binding.sharing_token = token;
    write_and_reopen({PutBinding{binding}});
    EXPECT_EQ(store->bindings().value().at(0).sharing_token, token);
  }
}

TEST_P(StoreContract, ASealedKeyComesBackOctetForOctetUntilItIsTakenAway) {
  Binding binding = full_binding(alice, radio);
  for (const auto& key : {std::string("\1\0\xff'\0", 5), std::string()}) {
    binding.sealed_key = key;
    write_and_reopen({PutBinding{binding}});
    EXPECT_EQ(store->bindings().value(), std::vector{binding});
  }
}

TEST_P(StoreContract, NoStartGetsTheNumberOfAnother) {
  for (std::uint64_t start = 1; start <= 3; ++start) {
    EXPECT_EQ(store->count_start().value(), start);
    write_and_reopen({});
  }
}

TEST_P(StoreContract, ABindingIsKnownByUserAndClientTogether) {
  write_and_reopen({PutBinding{full_binding(alice, radio)}, PutBinding{full_binding(alice, console)},
                    PutBinding{full_binding(bob, radio)}, DeleteBinding{alice, radio}});
  EXPECT_EQ(store->bindings().value(), (std::vector{full_binding(alice, console), full_binding(bob, radio)}));
}

TEST_P(StoreContract, AChangeLeavesAloneWhatIsLaterThanItself) {
  const Binding later = full_binding(alice, radio);
  Binding earlier = later;
  earlier.authorised_at -= 1us;
  const WallTime then(1s);
  write_and_reopen({PutBinding{later}, PutActivations{alice, {holding(alice, medic, 2s)}},
                    PutBinding{earlier, earlier.authorised_at},
                    DeleteBinding{alice, radio, earlier.authorised_at},
                    PutActivations{alice, {holding(alice, medic)}, {}, then},
                    DeleteActivation{alice, medic, then}, PutActivations{alice, {}, {}, then}});
  EXPECT_EQ(store->bindings().value(), std::vector{later});
  EXPECT_EQ(store->activations().value(), std::vector{holding(alice, medic, 2s)});

  write_and_reopen({PutBinding{earlier}, DeleteActivation{alice, medic, then + 1s}});
  EXPECT_EQ(store->bindings().value(), std::vector{earlier});
  EXPECT_TRUE(store->activations().value().empty());
  write_and_reopen({DeleteBinding{alice, radio, earlier.authorised_at}});
  EXPECT_TRUE(store->bindings().value().empty());
}

TEST_P(StoreContract, ChangesAreMadeInOrder) {
  write_and_reopen({PutDesignation{alice, radio}, PutDesignation{bob, radio}, PutDesignation{alice, console},
                    DeleteDesignation{bob}, PutServiceConfiguration{"<s/>"},
                    PutServiceConfiguration{"<t/>"}});
  EXPECT_EQ(store->designations().value(), (std::vector{Designation{alice, console}}));
  EXPECT_EQ(store->service_configuration().value(), "<t/>");
}

TEST_P(StoreContract, DeletingAProfileTakesThatUsersRecordsButReplacingItDoesNot) {
  for (const auto& user : {alice, bob})
    write(*store,
          {PutProfile{user, "<p/>"}, PutBinding{full_binding(user, radio)}, PutDesignation{user, radio}});
  write_and_reopen({DeleteProfile{alice}, PutProfile{bob, "<new/>"}});
  EXPECT_EQ(profiles_in(*store), (Profiles{{bob, "<new/>"}}));
  EXPECT_EQ(store->bindings().value(), std::vector{full_binding(bob, radio)});
  EXPECT_EQ(store->designations().value(), (std::vector{Designation{bob, radio}}));
}

TEST_P(StoreContract, AnAliasTakesNoHolderBeyondItsLimitButKeepsThoseItHas) {
  write_and_reopen({PutActivations{alice, {holding(alice, medic)}, {{medic, 1}}},
                    PutActivations{bob, {holding(bob, medic), holding(bob, driver, 2s)}, {{medic, 1}}}});
  EXPECT_EQ(store->activations().value(), (std::vector{holding(alice, medic), holding(bob, driver, 2s)}));
  write_and_reopen({PutActivations{bob, {holding(bob, medic, 2s)}, {{medic, 2}}},
                    PutActivations{alice, {holding(alice, medic, 3s)}, {{medic, 1}}}});
  EXPECT_EQ(store->activations().value(), (std::vector{holding(bob, medic, 2s), holding(alice, medic, 3s)}));
  write_and_reopen({DeleteActivation{bob, medic}, DeleteActivation{alice, driver}});
  EXPECT_EQ(store->activations().value(), std::vector{holding(alice, medic, 3s)});
}

TEST_P(StoreContract, MovingBindingsChangesOnlyTheirNodeAndRevivesNone) {
  Binding moved = full_binding(alice, radio);
  moved.node = "east";
  write_and_reopen(
      {PutBinding{moved}, PutBinding{full_binding(alice, console)}, PutBinding{full_binding(bob, radio)}});
  EXPECT_EQ(store->bindings().value().at(0), moved);
  write_and_reopen({DeleteBinding{alice, console}, MoveBindings{alice, "west"}});
  moved.node = "west";
  EXPECT_EQ(store->bindings().value(), (std::vector{moved, full_binding(bob, radio)}));
}

TEST_P(StoreContract, ANodeIsKnownByItsName) {
  write_and_reopen({PutNode{{"west", "sip:1"}}, PutNode{{"east", "sip:2"}}, PutNode{{"north", "sip:3"}},
                    PutNode{{"west", "sip:4"}}, DeleteNode{"north"}});
  EXPECT_EQ(store->nodes().value(), (std::vector<NodeEntry>{{"east", "sip:2"}, {"west", "sip:4"}}));
}

TEST_P(StoreContract, RecordsKeepAllTheirMembersAndAreWrittenOnce) {
  const CallEntry bare{.id = "z"};
  CallEntry again = full_call_entry();
  again.outcome = "another";
  const AuditEntry at_the_same_time{.id = "a0", .time = full_audit_entry().time};
  for (int repeat = 0; repeat < 2; ++repeat)
    write_and_reopen({AddCallEntries{{full_call_entry(), bare, again}}, AddCallEntries{},
                      AddAuditEntry{full_audit_entry()}, AddAuditEntry{at_the_same_time}});
  EXPECT_EQ(calls_in(*store), (std::vector{bare, full_call_entry()}));
  EXPECT_EQ(audits_in(*store), (std::vector{full_audit_entry(), at_the_same_time}));
}

TEST_P(StoreContract, TextThatIsNoUtf8FailsNoBatch) {
  const std::string bad("a\0b\xff\xed\xa0\x80\xc0\x80\xc3\xa9\xe2\x82", 13);
  Binding binding = full_binding(alice, radio);
  binding.route = bad;
  write_and_reopen({AddCallEntries{{{.id = "c", .call_id = bad, .reason = "{\"é\", NULL}\\"}}},
                    AddAuditEntry{{.id = "a", .detail = bad}}, PutBinding{binding}});
  const std::string kept = server ? "a\ufffdb\ufffd\ufffd\ufffd\ufffd\ufffd\ufffdé\ufffd\ufffd" : bad;
  EXPECT_EQ(calls_in(*store).at(0).call_id, kept);
  EXPECT_EQ(calls_in(*store).at(0).reason, "{\"é\", NULL}\\");
  EXPECT_EQ(audits_in(*store).at(0).detail, kept);
  EXPECT_EQ(store->bindings().value().at(0).route, kept);
}

TEST_P(StoreContract, PruningTakesTheOldestAndNoMoreThanAsked) {
  for (const int second : {3, 1, 4, 2}) {
    const WallTime time(second * 1s);
    write(*store, {AddCallEntries{{{.id = std::to_string(second), .ended = time}}},
                   AddAuditEntry{{.id = std::to_string(second), .time = time}}});
  }
  write_and_reopen({PruneRecords{.calls_before = WallTime(4s), .most = 2}});
  EXPECT_EQ(calls_in(*store).at(0).id, "3");
  EXPECT_EQ(audits_in(*store).size(), 4U);
  write_and_reopen({PruneRecords{.calls_before = WallTime(4s), .audit_before = WallTime(2s)}});
  EXPECT_EQ(calls_in(*store).at(0).id, "4");
  EXPECT_EQ(audits_in(*store).at(0).id, "2");
}

TEST_P(StoreContract, ALargeBatchIsStoredWhole) {
  std::vector<Change> changes;
  AddCallEntries calls;
  for (int number = 0; number < 10'001; ++number) {
    changes.emplace_back(PutProfile{numbered_user(number), std::string(500, 'x')});
    calls.entries.push_back({.id = std::to_string(number)});
  }
  changes.emplace_back(calls);
  write_and_reopen(changes);
  EXPECT_EQ(profiles_in(*store).size(), 10'001U);
  EXPECT_TRUE(calls_in(*store) == calls.entries);
}

TEST_P(StoreContract, ASnapshotDoesNotSeeWhatIsWrittenMeanwhile) {
  write(*store, {PutProfile{alice, "<a/>"}, PutBinding{full_binding(alice, radio)}});
  EXPECT_TRUE(store->in_snapshot([&]() -> Result<> {
    EXPECT_EQ(profiles_in(*store).size(), 1U);
    write(*opened(url), {DeleteProfile{alice}});
    EXPECT_EQ(store->bindings().value().size(), 1U);
    return {};
  }));
  EXPECT_TRUE(store->bindings().value().empty());
}

TEST_P(StoreContract, ASnapshotEndsWithItsReadersFailure) {
  EXPECT_EQ(store->in_snapshot([]() -> Result<> { return fail("no room"); }).error().message, "no room");
  EXPECT_FALSE(store->failed_for_now());
  write_and_reopen({PutProfile{alice, "<a/>"}});
  EXPECT_EQ(store->profile(alice).value(), "<a/>");
}

}  // namespace
}  // namespace mcptt::db
