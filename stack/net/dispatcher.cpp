#include "stack/net/dispatcher.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

namespace mcptt::net {

namespace asio = boost::asio;
using boost::system::error_code;

struct Dispatcher::Asio {
  struct Context : asio::io_context {
    using io_context::io_context;
    using io_context::shutdown;
  };

  Context context{/*concurrency_hint=*/1};
  asio::steady_timer timer{context};
  std::optional<asio::signal_set> signals;
};

Dispatcher::Dispatcher(Log& log, Duration timer_slack)
    : log_(log), timer_slack_(timer_slack), asio_(std::make_unique<Asio>()) {
  read_clocks();
}

// Waiting tasks may own timers and sockets, which need this whole object as they go.
Dispatcher::~Dispatcher() { asio_->context.shutdown(); }

void Dispatcher::run() {
  const auto keep_running = asio::make_work_guard(asio_->context);
  dispatch([] {});
  while (!asio_->context.stopped()) {
    try {
      asio_->context.run();
    } catch (...) {
      log_exception();
    }
  }
  asio_->context.restart();
}

void Dispatcher::stop() { asio_->context.stop(); }

void Dispatcher::post(Task task) {
  asio::post(asio_->context, [this, task = std::move(task)]() mutable {
    // What the task owns goes inside the dispatch, because a destructor may start a timer.
    dispatch([&] { std::exchange(task, nullptr)(); });
  });
}

void Dispatcher::on_signal(int number, Task action) {
  on_signal_[number] = std::move(action);
  if (!asio_->signals) {
    asio_->signals.emplace(asio_->context);
    await_signal();
  }
  asio_->signals->add(number);
}

asio::io_context& Dispatcher::context() { return asio_->context; }

void Dispatcher::read_clocks() {
  clock_.set(std::chrono::steady_clock::now(), std::chrono::system_clock::now());
}

void Dispatcher::fire_timers() {
  while (const auto deadline = clock_.next_deadline()) {
    if (*deadline > clock_.now()) return wake_by(*deadline);
    try {
      clock_.fire_due();
    } catch (...) {
      log_exception();
    }
  }
}

// A wake-up that has become too early stays: it costs less than moving it each time a timer is stopped.
void Dispatcher::wake_by(Instant deadline) {
  if (timer_slack_ > Duration::zero()) deadline += timer_slack_ - deadline.time_since_epoch() % timer_slack_;
  if (wake_up_ && *wake_up_ <= deadline) return;
  wake_up_ = deadline;
  asio_->timer.expires_at(deadline);
  asio_->timer.async_wait([this](const error_code& replaced) {
    if (replaced) return;
    wake_up_.reset();
    dispatch([] {});
  });
}

void Dispatcher::await_signal() {
  asio_->signals->async_wait([this](const error_code& error, int number) {
    if (error) return;
    await_signal();
    post(on_signal_.at(number));
  });
}

void Dispatcher::log_exception() {
  LogLine line("internal_error");
  try {
    throw;
  } catch (const std::exception& exception) {
    line.add("what", exception.what());
  } catch (...) {
    line.add("what", "unknown exception");
  }
  log_.write(Severity::error, line);
}

}  // namespace mcptt::net
