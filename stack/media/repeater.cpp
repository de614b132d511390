#include "stack/media/repeater.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::media {

void Repeater::start(Duration period, unsigned sends, std::function<void()> send,
                     std::function<void()> give_up) {
  // Periods come from documents, and one of zero would never let the loop go on.
  constexpr Duration shortest_period = 20ms;
  period_ = std::max(period, shortest_period);
  repeats_left_ = std::max(sends, 1U) - 1;
  send_ = std::move(send);
  give_up_ = std::move(give_up);
  wait();
}

void Repeater::wait() {
  timer_.start(period_, [this] { expire(); });
}

void Repeater::expire() {
  if (repeats_left_ > 0) {
    --repeats_left_;
    wait();
    send_();
  } else if (give_up_) {
    std::exchange(give_up_, nullptr)();
  }
}

}  // namespace mcptt::media
