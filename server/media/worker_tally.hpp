#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "server/media/media_counters.hpp"
#include "stack/base/clock.hpp"
#include "stack/media/floor_message.hpp"

namespace mcptt::server {

// One worker's share of the MediaCounters.
struct WorkerTally {
  // Any thread may read it. Only the worker writes, so counting needs no locked instruction.
  class Count {
   public:
    std::uint64_t get() const { return value_.load(std::memory_order_relaxed); }
    void set(std::uint64_t value) { value_.store(value, std::memory_order_relaxed); }
    void increment() { set(get() + 1); }

   private:
    std::atomic<std::uint64_t> value_ = 0;
  };

  Count relayed;
  std::array<Count, drop_reasons.size()> drops;
  Count floor_grants;
  std::array<Count, MediaCounters::floor_grant_bounds.size() + 1> floor_grant_times;
  Count floor_grant_nanoseconds;
  std::array<Count, floor_denial_causes.size()> floor_denials;
  Count socket_drops;
  Count calls;

  void drop(DropReason reason) { drops.at(static_cast<std::size_t>(reason)).increment(); }
  void count_relayed(bool sent) { sent ? relayed.increment() : drop(DropReason::no_destination); }

  void count_grant_time(Duration time) {
    const auto& bounds = MediaCounters::floor_grant_bounds;
    const auto bucket = std::ranges::lower_bound(bounds, std::chrono::duration<double>(time).count());
    floor_grant_times.at(static_cast<std::size_t>(bucket - bounds.begin())).increment();
    floor_grant_nanoseconds.set(floor_grant_nanoseconds.get() + static_cast<std::uint64_t>(time.count()));
  }

  void count_denial(media::DenyCause cause) {
    using enum media::DenyCause;
    constexpr std::array named{floor_taken, only_one_participant, receive_only, queue_full};
    floor_denials.at(static_cast<std::size_t>(std::ranges::find(named, cause) - named.begin())).increment();
  }

  void add_to(MediaCounters& total) const {
    total.relayed += relayed.get();
    for (std::size_t i = 0; i < drops.size(); ++i) total.drops.at(i) += drops.at(i).get();
    total.floor_grants += floor_grants.get();
    for (std::size_t i = 0; i < floor_grant_times.size(); ++i)
      total.floor_grant_times.at(i) += floor_grant_times.at(i).get();
    total.floor_grant_seconds += static_cast<double>(floor_grant_nanoseconds.get()) / 1e9;
    for (std::size_t i = 0; i < floor_denials.size(); ++i)
      total.floor_denials.at(i) += floor_denials.at(i).get();
    total.socket_drops += socket_drops.get();
    total.calls += calls.get();
  }
};

}  // namespace mcptt::server
