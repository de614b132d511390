#include "tests/simulation/wire.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::test {

Wire::Wire(std::uint64_t seed) : random_(seed) {
  clock_.set(Instant(24h), std::chrono::sys_days(2026y / 1 / 1) + 10h);
}

void Wire::advance(Duration duration) {
  const Instant end = clock_.now() + duration;
  while (true) {
    clock_.fire_due();
    if (const Task task = take_due()) {
      task();
      continue;
    }
    if (clock_.now() >= end) return;
    Instant next = std::min(end, clock_.next_deadline().value_or(end));
    if (!in_flight_.empty()) next = std::min(next, in_flight_.begin()->first);
    clock_.advance(next - clock_.now());
  }
}

void Wire::post(Task task) {
  const std::scoped_lock lock(posted_mutex_);
  posted_.push_back(std::move(task));
}

Wire::Task Wire::take_due() {
  const std::scoped_lock lock(posted_mutex_);
  if (!posted_.empty()) {
    Task task = std::move(posted_.front());
    posted_.pop_front();
    return task;
  }
  if (in_flight_.empty() || in_flight_.begin()->first > clock_.now()) return nullptr;
  return std::move(in_flight_.extract(in_flight_.begin()).mapped());
}

void Wire::restore(const Address& address) {
  black_holes_.erase(address);
  for (Task& task : std::exchange(held_, {})) in_flight_.emplace(clock_.now(), std::move(task));
}

bool Wire::swallows(const Address& address) const {
  return black_holes_.contains(address) || black_holes_.contains({address.host, 0});
}

Instant Wire::arrival() {
  const auto choices = static_cast<std::uint64_t>(conditions_.jitter.count()) + 1;
  return clock_.now() + conditions_.delay + Duration(random_.next() % choices);
}

void Wire::carry_datagram(const Address& from, const Address& to, std::string_view bytes, std::uint8_t dscp,
                          const Task& deliver) {
  Packet packet{clock_.now(), Protocol::udp, from, to, std::string(bytes), false, dscp};
  packet.lost =
      swallows(from) || swallows(to) || (filter_ && filter_(packet)) || random_.chance(conditions_.loss);
  if (!packet.lost) {
    in_flight_.emplace(arrival(), deliver);
    if (random_.chance(conditions_.duplication)) in_flight_.emplace(arrival(), deliver);
  }
  packets_.push_back(std::move(packet));
}

void Wire::carry_reliably(const Address& from, const Address& to, Instant time, Task deliver) {
  in_flight_.emplace(time, [this, from, to, deliver = std::move(deliver)] {
    if (swallows(from) || swallows(to)) {
      held_.emplace_back([this, from, to, deliver] { carry_reliably(from, to, clock_.now(), deliver); });
    } else {
      deliver();
    }
  });
}

void Wire::record_stream(const Address& from, const Address& to, std::string_view bytes) {
  packets_.push_back({clock_.now(), Protocol::tcp, from, to, std::string(bytes)});
}

}  // namespace mcptt::test
