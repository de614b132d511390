#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

// Four users on UDP, who each may do everything, act at random.
class BadNetwork : public Redirection, public testing::WithParamInterface<unsigned> {
 protected:
  BadNetwork() : Redirection(GetParam()) {}

  void add(ProfileDocument profile) {
    profile.permissions.insert({"allow-call-transfer", "allow-call-transfer-to-any-user",
                                "allow-call-forward-manual-input", "allow-request-remote-init-private-call",
                                "allow-request-private-call-call-back"});
    users.push_back(&add_user(profile, uses_udp));
  }
  User& anyone() { return *users.at(random.next() % users.size()); }

  // Many of these make no sense at that moment, and are refused.
  void act_at_random() {
    auto& engine = anyone().engine();
    const McpttId other = anyone().id();
    const auto calls = engine.calls();
    const auto choice = random.next() % 10;
    if (choice == 0) return void(engine.request_remote_call(other, anyone().id()));
    if (choice == 1) return void(engine.request_call_back(other));
    if (calls.empty()) return void(engine.call(other, choice % 2 == 0 ? ringing : client::CallOptions{}));
    if (choice == 2) return void(engine.hang_up(calls.front()));
    if (choice == 3 && engine.answer(calls.back())) return;
    if (engine.forward(calls.back(), other)) return;
    if (calls.size() > 1) return void(engine.complete_transfer(calls.front(), calls.back(), choice == 4));
    choice < 7 ? void(engine.transfer(calls.back(), other)) : void(engine.consult(calls.back(), other));
  }

  SeededRandom random{GetParam()};
  std::vector<User*> users;
};

TEST_P(BadNetwork, RedirectionLeavesNothingBehind) {
  add({"alice"});
  add({"bob"});
  add(forwarding("carol", "no-answer", "alice"));
  add(forwarding("dave", "immediate", "carol"));
  const auto sockets = network.open_udp_sockets();
  network.set_conditions({.delay = 10ms, .jitter = 300ms, .loss = 0.15, .duplication = 0.05});
  for (int step = 0; step < 200; ++step) {
    act_at_random();
    network.advance(random.next32() % 1500 * 1ms);
  }
  network.set_conditions({});
  network.advance(100s);
  // Nobody hangs up: the hang time and the limits on ringing end every call that is not on hold.
  for (auto* user : users) {
    for (const auto call : user->engine().calls()) user->engine().resume(call);
  }
  network.advance(150s);

  std::size_t forwarded = 0;
  std::size_t transferred = 0;
  for (auto* user : users) {
    EXPECT_EQ(user->calls(), 0U) << user->id().str();
    forwarded += user->count<CallForwarded>();
    transferred += user->count<client::CallTransferred>();
  }
  EXPECT_GT(forwarded, 0U);
  EXPECT_GT(transferred, 0U);
  expect_nothing_left();
  EXPECT_EQ(network.open_udp_sockets(), sockets);
}

INSTANTIATE_TEST_SUITE_P(Seeds, BadNetwork, testing::Range(1U, 5U));

}  // namespace
}  // namespace mcptt::test
