#pragma once

#include <stdexcept>

#include "stack/net/event_loop.hpp"
#include "stack/net/stderr_log.hpp"

namespace mcptt::bench {

// Throws the error of a failed result.
template <class T>
T must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().describe());
  if constexpr (!std::is_void_v<T>) return std::move(*result);
}

// Runs the devices' loop in steps, so that a measurement reads from top to bottom. Any failure is thrown.
class Rig {
 public:
  Loop& loop() { return loop_; }

  // Inside the loop, where the clock is right.
  void perform(const std::function<void()>& action);
  // `done` is asked again after each notify().
  void await(std::string_view what, const std::function<bool()>& done);
  void pause(Duration duration);

  void notify() { loop_.stop(); }
  void abort(const std::string& failure);

 private:
  void run_until(const std::function<bool()>& done);

  net::StderrLog log_;
  net::EventLoop loop_{log_};
  std::string failure_;
};

}  // namespace mcptt::bench
