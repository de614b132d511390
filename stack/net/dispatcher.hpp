#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "stack/base/clock.hpp"
#include "stack/base/log.hpp"

namespace boost::asio {
class io_context;
}

namespace mcptt::net {

using Task = std::function<void()>;

// Waits for events, and runs handlers and timers with the clock set.
class Dispatcher {
 public:
  Dispatcher(Log& log, Duration timer_slack);
  ~Dispatcher();

  void run();
  void stop();
  void post(Task task);
  void on_signal(int number, Task action);

  Clock& clock() { return clock_; }
  boost::asio::io_context& context();

  // Every call out of this folder goes through here.
  template <class Handler>
  void dispatch(const Handler& handler) {
    read_clocks();
    try {
      handler();
    } catch (...) {
      log_exception();
    }
    fire_timers();
  }

 private:
  struct Asio;

  void read_clocks();
  void fire_timers();
  void wake_by(Instant deadline);
  void await_signal();
  void log_exception();

  Log& log_;
  Duration timer_slack_;
  Clock clock_;
  std::optional<Instant> wake_up_;
  std::map<int, Task> on_signal_;
  std::unique_ptr<Asio> asio_;
};

}  // namespace mcptt::net
