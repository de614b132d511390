#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "server/media/media_worker.hpp"
#include "server/media/port_pool.hpp"

namespace mcptt::server {

// The signalling loop's side of one worker.
class WorkerLink {
 public:
  WorkerLink(Loop& signalling, Loop& loop, const OwnMediaAddresses& own, Stopwatch stopwatch)
      : signalling_(signalling),
        loop_(loop),
        stopwatch_(stopwatch),
        worker_(std::make_shared<MediaWorker>(loop, own)) {}

  // Before the worker runs. SDP names the group by `shown`.
  Result<SocketGroup*> open_group(const Address& rtp, const Address& shown) {
    auto sockets = worker_->open_group(rtp);
    if (sockets) pool(rtp.host.family()).add(**sockets, shown);
    return sockets;
  }

  Loop& signalling() const { return signalling_; }
  Loop& loop() const { return loop_; }
  Stopwatch stopwatch() const { return stopwatch_; }
  PortPool& pool(Family family) { return family == Family::v4 ? v4_ : v6_; }

  // Calls `task` with the worker, on the worker's loop, unless the media plane is gone by then.
  template <class Task>
  void run(Task task) {
    if (&loop_ == &signalling_) return task(*worker_);
    loop_.post([worker = std::weak_ptr(worker_), task = std::move(task)]() mutable {
      if (const auto alive = worker.lock()) task(*alive);
    });
  }

  // The same for a datagram, from a worker's loop. False when too many are waiting already.
  template <class Task>
  bool pass(const Loop& from, std::string_view datagram, Task task) {
    constexpr std::size_t most_waiting = 4096;
    if (&from == &loop_) {
      task(*worker_, datagram);
      return true;
    }
    if (waiting_.load(std::memory_order_relaxed) >= most_waiting) return false;
    ++waiting_;
    run([this, task, copy = std::string(datagram)](MediaWorker& worker) {
      --waiting_;
      task(worker, copy);
    });
    return true;
  }

  void add_to(MediaCounters& total) const {
    worker_->tally().add_to(total);
    total.legs += v4_.legs() + v6_.legs();
  }

 private:
  Loop& signalling_;
  Loop& loop_;
  Stopwatch stopwatch_;
  std::shared_ptr<MediaWorker> worker_;
  PortPool v4_;
  PortPool v6_;
  std::atomic<std::size_t> waiting_ = 0;
};

}  // namespace mcptt::server
