#pragma once

#include <functional>

#include "stack/base/clock.hpp"

namespace mcptt::media {

// A timer and its counter, such as T101 and C101: sends a message again and again until it is stopped.
class Repeater {
 public:
  static constexpr unsigned unlimited = ~0U;

  explicit Repeater(Clock& clock) : timer_(clock) {}

  // The first of the `sends` has just been made. `give_up`, if any, runs one period after the last.
  void start(Duration period, unsigned sends, std::function<void()> send, std::function<void()> give_up = {});
  void stop() { timer_.stop(); }
  bool running() const { return timer_.running(); }

 private:
  void wait();
  void expire();

  Timer timer_;
  Duration period_{};
  unsigned repeats_left_ = 0;
  std::function<void()> send_;
  std::function<void()> give_up_;
};

}  // namespace mcptt::media
