#include "stack/net/stderr_log.hpp"

#include <poll.h>
#include <pthread.h>
#include <spdlog/async_logger.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/details/thread_pool.h>
#include <spdlog/sinks/base_sink.h>
#include <unistd.h>

#include <atomic>
#include <climits>
#include <csignal>
#include <thread>

#include "stack/base/clock.hpp"

namespace mcptt::net {
namespace {

using LogQueue = spdlog::details::thread_pool;

spdlog::level::level_enum level_of(Severity severity) {
  constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                              spdlog::level::err};
  return levels[static_cast<std::size_t>(severity)];
}

// A reader that has gone must not end the process.
void prepare_log_thread() {
  pthread_setname_np(pthread_self(), "log");
  sigset_t signals;
  sigfillset(&signals);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace

// Gathers lines into few writes. It runs on the log's thread.
class BatchingSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  BatchingSink(int descriptor, LogQueue& queue) : descriptor_(descriptor), queue_(queue) {}

  // From any thread.
  void give_up_at(Instant time) { give_up_ = time; }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t line;
    formatter_->format(message, line);
    if (batch_.size() + line.size() > PIPE_BUF) flush_();
    batch_.append(line.data(), line.size());
    if (queue_.queue_size() > 0) return;
    flush_();
    // While this thread is not waiting on the queue, adding a line costs its writer no system call.
    std::this_thread::sleep_for(20ms);
  }

  // The descriptor is shared with other processes, so it stays blocking. A pipe with room takes PIPE_BUF at
  // once.
  void flush_() override {
    std::string_view rest = batch_;
    while (!rest.empty() && wait_for_room()) {
      const auto written = ::write(descriptor_, rest.data(), std::min<std::size_t>(rest.size(), PIPE_BUF));
      if (written < 0 && errno != EAGAIN) break;
      if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
    }
    batch_.clear();
  }

  bool wait_for_room() const {
    constexpr int milliseconds = 100;
    pollfd output{descriptor_, POLLOUT, 0};
    while (std::chrono::steady_clock::now() < give_up_.load()) {
      if (poll(&output, 1, milliseconds) > 0) return true;
    }
    return false;
  }

  int descriptor_;
  LogQueue& queue_;
  std::string batch_;
  std::atomic<Instant> give_up_{Instant::max()};
};

struct StderrLog::Parts {
  static constexpr std::size_t most_waiting = 4096;

  explicit Parts(int descriptor) : sink(std::make_shared<BatchingSink>(descriptor, *queue)) {}

  std::shared_ptr<LogQueue> queue = std::make_shared<LogQueue>(most_waiting, 1, prepare_log_thread);
  std::shared_ptr<BatchingSink> sink;
  std::shared_ptr<spdlog::async_logger> logger =
      std::make_shared<spdlog::async_logger>("", sink, queue, spdlog::async_overflow_policy::overrun_oldest);
};

StderrLog::StderrLog(Severity minimum, int descriptor) : parts_(std::make_unique<Parts>(descriptor)) {
  parts_->logger->set_pattern("time=%Y-%m-%dT%H:%M:%S.%eZ level=%l %v", spdlog::pattern_time_type::utc);
  set_minimum(minimum);
}

StderrLog::~StderrLog() {
  parts_->sink->give_up_at(std::chrono::steady_clock::now() + 500ms);
  parts_->logger->flush();
}

void StderrLog::write(Severity severity, const LogLine& line) {
  parts_->logger->log(level_of(severity), spdlog::string_view_t(line.text()));
}

void StderrLog::set_minimum(Severity minimum) { parts_->logger->set_level(level_of(minimum)); }

std::uint64_t StderrLog::dropped() const { return parts_->queue->overrun_counter(); }

}  // namespace mcptt::net
