#include "stack/base/clock.hpp"

#include <algorithm>
#include <utility>

namespace mcptt {

Clock::~Clock() {
  for (const auto& entry : heap_) entry.timer->position_ = Timer::stopped;
}

std::optional<Instant> Clock::next_deadline() const {
  if (heap_.empty()) return std::nullopt;
  return heap_.front().deadline;
}

void Clock::set(Instant now, WallTime wall) {
  now_ = now;
  wall_ = wall;
}

void Clock::fire_due() {
  while (!heap_.empty() && heap_.front().deadline <= now_) {
    Timer& timer = *heap_.front().timer;
    remove(timer);
    std::exchange(timer.action_, nullptr)();
  }
}

void Clock::advance(Duration duration) {
  const Instant end = now_ + duration;
  do {
    const Instant next = std::clamp(next_deadline().value_or(end), now_, end);
    set(next, wall_ + (next - now_));
    fire_due();
  } while (now_ < end);
}

void Clock::add(Timer& timer, Duration delay) {
  // Peers and documents name durations of any length; a century keeps the sum in range.
  constexpr Duration longest = std::chrono::years(100);
  const Entry entry{now_ + std::clamp(delay, Duration::zero(), longest), started_++, &timer};
  heap_.push_back(entry);
  settle(heap_.size() - 1, entry);
}

void Clock::remove(Timer& timer) {
  const std::size_t hole = std::exchange(timer.position_, Timer::stopped);
  const Entry last = heap_.back();
  heap_.pop_back();
  if (hole < heap_.size()) settle(hole, last);
}

// Moves the hole up or down the heap to where `entry` belongs.
void Clock::settle(std::size_t hole, Entry entry) {
  while (hole > 0 && entry.before(heap_[(hole - 1) / 2])) {
    place(hole, heap_[(hole - 1) / 2]);
    hole = (hole - 1) / 2;
  }
  for (std::size_t child = 2 * hole + 1; child < heap_.size(); child = 2 * hole + 1) {
    if (child + 1 < heap_.size() && heap_[child + 1].before(heap_[child])) ++child;
    if (!heap_[child].before(entry)) break;
    place(hole, heap_[child]);
    hole = child;
  }
  place(hole, entry);
}

void Clock::place(std::size_t position, const Entry& entry) {
  heap_[position] = entry;
  entry.timer->position_ = position;
}

void Timer::start(Duration delay, std::function<void()> action) {
  stop();
  action_ = std::move(action);
  clock_.add(*this, delay);
}

void Timer::stop() {
  if (!running()) return;
  clock_.remove(*this);
  action_ = nullptr;
}

}  // namespace mcptt
