#include "tests/db/records.hpp"
#include "tests/files/files.hpp"

namespace mcptt::db {
namespace {

using namespace test;

// What every kind of store must do. A kind gives the URL of a new, empty store.
struct StoreKind {
  const char* name;
  std::string (*new_url)(const TemporaryFolder&);
};

class StoreContract : public testing::TestWithParam<StoreKind> {
 protected:
  // Every check comes after this, and so also shows that the writes were durable.
  void write_and_reopen(const std::vector<Change>& changes) {
    write(*store, changes);
    store.reset();
    store = opened(url);
  }

  TemporaryFolder folder;
  std::string url = GetParam().new_url(folder);
  std::unique_ptr<Store> store = opened(url);
};

INSTANTIATE_TEST_SUITE_P(Stores, StoreContract,
                         testing::Values(StoreKind{"Sqlite",
                                                   [](const TemporaryFolder& folder) {
                                                     return "sqlite:" + folder.path("state.db");
                                                   }}),
                         [](const auto& kind) { return kind.param.name; });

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

}  // namespace
}  // namespace mcptt::db
