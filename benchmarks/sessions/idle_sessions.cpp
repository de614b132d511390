#include "benchmarks/sessions/idle_sessions.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mcptt::bench {
namespace {

constexpr std::size_t users_awake = 16;
constexpr std::size_t sample_calls = 100;

double dropped_packets(Server& server) {
  return server.metric("mcptt_media_dropped_packets_total") + server.metric("mcptt_socket_drops_total");
}

}  // namespace

double IdleSessions::measure() {
  fmt::print("Idle sessions: {} users with {} each, {} ICE\n", plan_.users, plan_.per_user,
             plan_.offers_ice ? "with" : "without");
  fmt::print("  {:16} {:>9} {:>13} {:>12} {:>13}\n", "", "sessions", "transactions", "descriptors",
             "resident MiB");
  for (std::size_t i = 0; i < plan_.users; ++i)
    devices_.emplace_back(rig_, server_, Link{.offers_ice = plan_.offers_ice}).sleep();
  for_users(0, plan_.users, [](Device& device) { device.authorise(); });
  let_transactions_end();
  const Stage authorised = record("authorised", 0);
  const double dropped_before = dropped_packets(server_);

  const std::size_t fifth = plan_.users / 5;
  open_sessions(0, fifth);
  const Stage begun = record("a fifth open", fifth);
  open_sessions(fifth, plan_.users);
  const Stage open = record("all open", plan_.users);
  let_transactions_end();
  const Stage idle = record("idle", plan_.users);
  fmt::print("  the server dropped {} of their packets\n", dropped_packets(server_) - dropped_before);
  call_a_sample();
  record("after the calls", plan_.users);

  // Memory that was freed earlier can hide the first sessions' cost, but not that of the later ones.
  const double overall = (idle.bytes - authorised.bytes) / idle.sessions;
  const double slope = (open.bytes - begun.bytes) / (open.sessions - begun.sessions);
  fmt::print("  bytes per session: {:.0f} from authorised to idle, {:.0f} over the last four fifths\n",
             overall, slope);
  return std::max(overall, slope);
}

// Wakes a few at a time, until they are ready again.
void IdleSessions::for_users(std::size_t first, std::size_t end, const std::function<void(Device&)>& begin) {
  for (; first < end; first += users_awake) {
    const std::size_t last = std::min(first + users_awake, end);
    rig_.perform([&] {
      for (std::size_t i = first; i < last; ++i) {
        devices_[i].wake();
        begin(devices_[i]);
      }
    });
    for (std::size_t i = first; i < last; ++i) {
      rig_.await("a device to get ready", [&] { return devices_[i].is_ready(); });
      devices_[i].sleep();
    }
  }
}

void IdleSessions::open_sessions(std::size_t first, std::size_t end) {
  for_users(first, end, [this](Device& device) { device.open_sessions(plan_.per_user); });
}

void IdleSessions::let_transactions_end() {
  for (unsigned seconds = 0; plan_.waits && server_.table_size("transactions") > 0; ++seconds) {
    if (seconds == 60) throw std::runtime_error("the server's transactions do not end");
    rig_.pause(1s);
  }
}

auto IdleSessions::record(std::string_view name, std::size_t users_with_sessions) -> Stage {
  const std::size_t sessions = server_.table_size("sessions");
  const Stage stage{static_cast<double>(sessions), server_.resident_bytes()};
  fmt::print("  {:16} {:9} {:13} {:12} {:13.1f}\n", name, sessions, server_.table_size("transactions"),
             server_.open_descriptors(), stage.bytes / (1024 * 1024));
  if (sessions != users_with_sessions * plan_.per_user)
    throw std::runtime_error("the server has not as many sessions as its clients");
  return stage;
}

// Between users from all over the range, the oldest and the newest among them.
void IdleSessions::call_a_sample() {
  const std::size_t pairs = plan_.users / 2;
  const std::size_t calls = std::min(sample_calls, pairs);
  for (std::size_t i = 0; i < calls; ++i) {
    Device& caller = devices_[i * pairs / calls];
    Device& callee = devices_[plan_.users - 1 - i * pairs / calls];
    caller.wake();
    callee.wake();
    caller.call(callee);
    caller.sleep();
    callee.sleep();
  }
  fmt::print("  {} calls between these sessions got the floor\n", calls);
}

}  // namespace mcptt::bench
