#include "benchmarks/sessions/access_time.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "benchmarks/sessions/device.hpp"

namespace mcptt::bench {
namespace {

double milliseconds(Duration duration) { return std::chrono::duration<double, std::milli>(duration).count(); }

// Two users who call in one way, and how long that took each time.
class Pair {
 public:
  Pair(Rig& rig, Server& server, Duration delay, std::size_t sessions)
      : caller_(rig, server, {delay}), callee_(rig, server, {delay}) {
    for (Device* device : {&caller_, &callee_}) {
      rig.perform([&] {
        device->authorise();
        device->open_sessions(sessions);
      });
      rig.await("a device to get ready", [&] { return device->is_ready(); });
    }
    rig.pause(delay + 2ms);  // for the last ACK
  }

  void call() { times_.push_back(caller_.call(callee_)); }

  void log_off(Rig& rig) {
    for (Device* device : {&caller_, &callee_}) {
      rig.perform([&] { device->log_off(); });
      rig.await("a device to log off", [&] { return !device->is_ready(); });
    }
  }

  // By nearest rank.
  double percentile(std::size_t percent) {
    std::sort(times_.begin(), times_.end());
    return milliseconds(times_.at((times_.size() * percent + 99) / 100 - 1));
  }

 private:
  Device caller_;
  Device callee_;
  std::vector<Duration> times_;
};

}  // namespace

void measure_access_time(Rig& rig, Server& server, Duration delay, std::size_t calls) {
  Pair on_demand(rig, server, delay, 0);
  Pair pre_established(rig, server, delay, 1);
  for (std::size_t i = 0; i < calls; ++i) {
    on_demand.call();
    pre_established.call();
  }
  on_demand.log_off(rig);
  pre_established.log_off(rig);

  fmt::print("Press to floor granted, {} calls of each kind, {} ms of delay each way\n", calls,
             milliseconds(delay));
  for (const auto& [name, pair] :
       {std::pair{"on demand", &on_demand}, {"pre-established", &pre_established}}) {
    fmt::print("  {:16} median {:7.2f} ms, 99th percentile {:7.2f} ms\n", name, pair->percentile(50),
               pair->percentile(99));
  }
  fmt::print("  ratio of the medians: {:.2f}\n\n", pre_established.percentile(50) / on_demand.percentile(50));
}

}  // namespace mcptt::bench
