#include "benchmarks/sessions/rig.hpp"

#include <fmt/core.h>

namespace mcptt::bench {

void Rig::perform(const std::function<void()>& action) {
  bool done = false;
  loop_.post([&] {
    try {
      action();
    } catch (const std::exception& failure) {
      abort(failure.what());
    }
    done = true;
    notify();
  });
  run_until([&] { return done; });
}

void Rig::await(std::string_view what, const std::function<bool()>& done) {
  Timer limit(loop_.clock());
  limit.start(30s, [&] { abort(fmt::format("waited in vain for {}", what)); });
  run_until(done);
}

void Rig::pause(Duration duration) {
  Timer timer(loop_.clock());
  perform([&] { timer.start(duration, [this] { notify(); }); });
  run_until([&] { return !timer.running(); });
}

void Rig::abort(const std::string& failure) {
  if (failure_.empty()) failure_ = failure;
  notify();
}

void Rig::run_until(const std::function<bool()>& done) {
  while (failure_.empty() && !done()) loop_.run();
  if (!failure_.empty()) throw std::runtime_error(failure_);
}

}  // namespace mcptt::bench
