#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

// Four users act at random, on a network that loses, delays, repeats and reorders.
class RandomWalk : public WithSessions, public testing::WithParamInterface<unsigned> {
 protected:
  struct Walker {
    User* user;
    std::size_t sessions;
  };

  RandomWalk() : WithSessions(GetParam()) {
    server.settings.media.workers = 2;
    // A client that misses every Disconnect stays in its call, and with three that would happen by chance.
    server.configure_service(element("fc-timers-counters", element("C56-disconnect", "10")));
  }

  void add(const ProfileDocument& profile, std::size_t sessions, const Adjust& adjust = {}) {
    walkers.push_back({&add_with_sessions(profile, sessions, adjust), sessions});
  }
  User& anyone() { return *walkers.at(random.next() % walkers.size()).user; }

  // Many actions make no sense at that moment, and are refused.
  void place_a_call(client::Engine& engine) {
    const client::CallOptions options{
        .commencement = random.chance(0.5) ? Commencement::automatic : Commencement(random.next() % 4),
        .floor_control = random.chance(0.7),
        .request_floor = random.chance(0.5),
        .emergency = random.chance(0.03)};
    const McpttId callee = anyone().id();
    const auto choice = random.next() % 12;
    if (choice == 0) return void(engine.call_first_to_answer({callee, anyone().id()}, options));
    if (choice == 1) return void(engine.request_remote_call(callee, anyone().id()));
    if (choice == 2 && !engine.sessions().empty())
      return void(engine.move_session(engine.sessions().front()));
    engine.call(callee, options);
  }

  void act_in(client::Engine& engine, client::CallId call) {
    const auto choice = random.next() % 12;
    if (choice < 7 && engine.answer(call)) return;
    if (choice == 0 && !engine.resume(call)) engine.hold(call);
    if (choice == 1 && !engine.release_floor(call)) engine.request_floor(call);
    if (choice == 2 && !engine.cancel_emergency(call) && random.chance(0.3)) engine.raise_emergency(call);
    if (choice == 3) engine.transfer(call, anyone().id());
    if (choice == 4 && !engine.complete_transfer(engine.calls().front(), call))
      engine.consult(call, anyone().id());
    if (choice == 7) engine.forward(call, anyone().id());
    if (choice > 7) engine.hang_up(call);
    if (choice == 5 || choice > 9) place_a_call(engine);
  }

  void walk() {
    for (int step = 0; step < 150; ++step) {
      auto& engine = anyone().engine();
      const auto calls = engine.calls();
      calls.empty() ? place_a_call(engine) : act_in(engine, calls.at(random.next() % calls.size()));
      network.advance(random.next32() % (random.chance(0.5) ? 100 : 2000) * 1ms);
    }
  }

  // Each call that a client believes in is one that the server has, and the other way round.
  void expect_agreement() {
    std::size_t ends = 0;
    for (const auto& walker : walkers) ends += walker.user->calls();
    EXPECT_EQ(ends, 2 * server.controlled_calls());
  }

  SeededRandom random{GetParam()};
  std::vector<Walker> walkers;
};

TEST_P(RandomWalk, LeavesNoCallBehindAndEverySessionUsable) {
  add(trusted("alice"), 1);
  add(trusted("bob"), 2, uses_udp);
  add(trusted("carol"), 1, uses_udp);
  add(forwarding("dave", "no-answer", "alice"), 1, answers_by_hand);
  network.set_conditions({.delay = 10ms, .jitter = 300ms, .loss = 0.15, .duplication = 0.05});
  walk();
  network.set_conditions({});
  network.advance(150s);
  expect_agreement();

  std::size_t in_sessions = 0;
  for (const auto& [user, sessions] : walkers) {
    while (user->calls() > 0) user->hang_up();
    for (const auto& connected : user->all<Connected>()) in_sessions += connected.pre_established ? 1 : 0;
  }
  EXPECT_GT(in_sessions, 5U);
  expect_nothing_left();
  EXPECT_EQ(server.sessions(), 5U);
  for (const auto& [user, sessions] : walkers) expect_idle_sessions(*user, sessions);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomWalk, testing::Range(1U, 4U));

}  // namespace
}  // namespace mcptt::test
