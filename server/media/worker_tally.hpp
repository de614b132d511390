#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "server/media/media_counters.hpp"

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
  Count socket_drops;
  Count calls;

  void drop(DropReason reason) { drops.at(static_cast<std::size_t>(reason)).increment(); }
  void count_relayed(bool sent) { sent ? relayed.increment() : drop(DropReason::no_destination); }

  void add_to(MediaCounters& total) const {
    total.relayed += relayed.get();
    for (std::size_t i = 0; i < drops.size(); ++i) total.drops.at(i) += drops.at(i).get();
    total.floor_grants += floor_grants.get();
    total.socket_drops += socket_drops.get();
    total.calls += calls.get();
  }
};

}  // namespace mcptt::server
