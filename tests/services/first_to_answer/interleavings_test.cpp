// Random first-to-answer calls over a bad network.
#include "tests/services/first_to_answer/first_to_answer.hpp"

namespace mcptt::test {
namespace {

class Interleavings : public System, public testing::WithParamInterface<std::uint64_t> {
 protected:
  Interleavings() : System(GetParam()) {
    for (const char* name : {"bob", "bob", "carol", "dave", "erin"})
      devices.push_back(&add_user(name, by_udp));
  }

  static void by_udp(client::Settings& settings) { settings.server.protocol = Protocol::udp; }
  Duration up_to(std::uint32_t milliseconds) { return random.next32() % milliseconds * 1ms; }

  void place_call() {
    network.forget_packets();
    alice.forget_events();
    for (auto* device : devices) device->forget_events();
    network.set_conditions({.delay = up_to(80),
                            .jitter = up_to(300),
                            .loss = random.chance(0.7) ? 0.12 : 0,
                            .duplication = 0.1});
    std::vector<McpttId> targets{id_of("nobody")};
    for (auto* device : devices) {
      if (random.chance(0.8)) targets.push_back(device->id());
    }
    must(alice.engine().call_first_to_answer(targets,
                                             {.floor_control = false, .emergency = random.chance(0.4)}));
  }

  // Whoever has answered speaks until they are told that they lost.
  void let_everyone_act() {
    network.advance(up_to(300));
    for (auto* device : devices) {
      if (device->may_speak()) device->talk(20ms);
      if (device->calls() == 0 || device->count<client::Connected>() > 0) continue;
      if (random.chance(0.35)) random.chance(0.65) ? device->answer() : device->decline();
    }
    if (alice.calls() > 0 && random.chance(0.04)) alice.hang_up();
  }

  void expect_at_most_one_winner() {
    ASSERT_LE(alice.count<client::Connected>(), 1U);
    std::size_t in_call = 0;
    for (auto* device : devices) {
      if (device->calls() == 0) continue;
      ++in_call;
      EXPECT_EQ(device->id(), alice.last<client::Connected>().peer);
      EXPECT_EQ(emergency(alice, *device), emergency(*device, alice));
      winner = device;
    }
    EXPECT_EQ(in_call, alice.calls());
    EXPECT_EQ(in_call, server.controlled_calls());
    // A frame carries the initial of its speaker.
    for (const auto& frame : alice.heard())
      EXPECT_EQ(frame.bits.at(2), alice.last<client::Connected>().peer.str().at(4));
  }

  // The server's choice shows in its record, also when the caller gave up before hearing of it.
  void expect_losers_restored() {
    for (auto* device : devices) {
      if (server.last_call().find("callee=" + device->id().str() + " status=200") != std::string::npos)
        continue;
      EXPECT_FALSE(emergency(*device, alice)) << device->id().str();
      EXPECT_FALSE(emergency(alice, *device)) << device->id().str();
    }
  }

  // So that the next call starts from nothing, each device in turn takes a call that cancels any emergency.
  void cancel_emergencies() {
    network.set_conditions({});
    for (auto* device : devices) {
      if (!emergency(*device, alice)) continue;
      server.node_of(device->id().str()).designate(device->id(), device->engine().settings().client_id);
      alice.call(*device);
      EXPECT_EQ(emergency(alice, *device), emergency(*device, alice));
      if (emergency(alice, *device)) must(alice.engine().cancel_emergency(alice.newest_call()));
      network.settle();
      alice.hang_up();
      server.node_of(device->id().str()).designate(device->id(), std::nullopt);
    }
    EXPECT_EQ(server.controller().emergencies(), 0U);
  }

  static bool emergency(User& user, const User& peer) {
    return user.engine().emergency_with(peer.id()) != client::EmergencyStates{};
  }

  SeededRandom random{GetParam()};
  User& alice = add_user(dispatcher(), by_udp);
  std::vector<User*> devices;
  User* winner = nullptr;
};

TEST_P(Interleavings, AtMostOneWinsAndNothingIsLeft) {
  network.advance(100s);
  const auto idle_timers = network.clock().running_timers();
  const auto idle_sockets = network.open_udp_sockets();
  unsigned won = 0;
  for (int call = 0; call < 25 && !HasFailure(); ++call) {
    SCOPED_TRACE(call);
    place_call();
    for (int step = 0; step < 10; ++step) let_everyone_act();
    network.advance(100s);
    expect_at_most_one_winner();
    if (alice.calls() > 0) {
      ++won;
      (random.chance(0.5) ? alice : *winner).hang_up();
    }

    expect_nothing_left();
    network.set_conditions({});
    network.advance(2s);  // for the probes of a cluster
    // An emergency that a partner's user has raised lapses by itself.
    const auto lapses = server.layout() == Layout::partner ? server.node_of("bob").emergencies() : 0;
    EXPECT_EQ(network.clock().running_timers(), idle_timers + lapses);
    EXPECT_EQ(network.open_udp_sockets(), idle_sockets);
    EXPECT_EQ(alice.count<client::CallEnded>() + alice.count<client::CallFailed>(), 1U);
    for (auto* device : devices)
      EXPECT_EQ(device->count<client::CallEnded>(), device->count<client::IncomingCall>());
    expect_losers_restored();
    cancel_emergencies();
  }
  EXPECT_GT(won, 5U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Interleavings, testing::Range<std::uint64_t>(1, 5));

}  // namespace
}  // namespace mcptt::test
