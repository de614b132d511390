#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace mcptt {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;
using Instant = std::chrono::steady_clock::time_point;
using WallTime = std::chrono::system_clock::time_point;

class Timer;

// One loop's time and timers. It never reads the machine's clocks: whoever runs the loop sets the time, so
// the same code runs on virtual time.
class Clock {
 public:
  Clock() = default;
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;
  ~Clock();

  Instant now() const { return now_; }
  WallTime wall() const { return wall_; }
  std::size_t running_timers() const { return heap_.size(); }
  std::optional<Instant> next_deadline() const;

  void set(Instant now, WallTime wall);
  // Fires every timer that is due, by deadline and then in the order they were started.
  void fire_due();
  // Virtual time: moves forward, stopping at each deadline on the way.
  void advance(Duration duration);

 private:
  friend class Timer;
  struct Entry {
    Instant deadline;
    std::uint64_t order;
    Timer* timer;

    bool before(const Entry& other) const {
      return deadline != other.deadline ? deadline < other.deadline : order < other.order;
    }
  };

  void add(Timer& timer, Duration delay);
  void remove(Timer& timer);
  void settle(std::size_t hole, Entry entry);
  void place(std::size_t position, const Entry& entry);

  Instant now_;
  WallTime wall_;
  std::uint64_t started_ = 0;
  std::vector<Entry> heap_;
};

// Fires once, unless stopped, restarted or destroyed first. Its action may do any of those to it.
class Timer {
 public:
  explicit Timer(Clock& clock) : clock_(clock) {}
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer() { stop(); }

  // With no delay, the action runs as soon as the current event has been handled.
  void start(Duration delay, std::function<void()> action);
  void stop();
  bool running() const { return position_ != stopped; }

 private:
  friend class Clock;
  static constexpr std::size_t stopped = SIZE_MAX;

  Clock& clock_;
  std::size_t position_ = stopped;
  std::function<void()> action_;
};

}  // namespace mcptt
