#include "client/cli/speaker.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace mcptt::client {

Speaker::Speaker(Clock& clock, Engine& engine, const CallList& calls,
                 std::function<void(const LocalEvent&)> tell)
    : clock_(clock), engine_(engine), calls_(calls), tell_(std::move(tell)) {}

void Speaker::say(CallId call, std::vector<std::int16_t> samples, Done done) {
  state_ = State::awaiting_floor;
  call_ = call;
  samples_ = std::move(samples);
  frames_sent_ = 0;
  done_ = std::move(done);
  proceed();
}

bool Speaker::stop(CallId call) {
  if (!is_busy() || call != call_) return false;
  finish({});
  return true;
}

void Speaker::on_event(const Event& event) {
  if (!is_busy() || std::holds_alternative<Speech>(event)) return;
  if (const auto* failed = std::get_if<CallFailed>(&event); failed != nullptr && failed->call == call_) {
    return finish(fail(report_of(event)->in_words()));
  }
  if (const auto* floor = std::get_if<Floor>(&event); floor != nullptr && floor->call == call_) {
    if (std::holds_alternative<media::FloorRevoked>(floor->event)) return finish({});
    if (std::holds_alternative<media::FloorDenied>(floor->event) ||
        std::holds_alternative<media::FloorRequestTimedOut>(floor->event)) {
      return finish(fail(report_of(event)->in_words()));
    }
  }
  proceed();
}

void Speaker::proceed() {
  const CallList::Entry* call = calls_.find(call_);
  if (call == nullptr) return finish(fail("the call ended before all was said"));
  if (state_ == State::speaking || call->stage != CallList::Stage::connected) return;
  if (call->held_by_peer) return finish(fail("the other party has put the call on hold"));
  if (engine_.may_speak(call_)) {
    state_ = State::speaking;
    next_frame_ = clock_.now();
    return send_frame();
  }
  // This takes up a grant from the queue, and is refused without harm while a request is under way.
  engine_.request_floor(call_);
}

void Speaker::send_frame() {
  const std::size_t sent = frames_sent_ * media::amr_wb_frame_samples;
  if (sent >= samples_.size()) return finish({});
  const media::AmrWbFrame frame = encoder_.encode(std::span(samples_).subspan(sent));
  if (!engine_.speak(call_, {&frame, 1})) return finish({});
  ++frames_sent_;
  // After a stall it goes on at the usual pace, not in a burst.
  next_frame_ = std::max(next_frame_ + media::amr_wb_frame_time, clock_.now());
  pace_.start(next_frame_ - clock_.now(), [this] { send_frame(); });
}

void Speaker::finish(const Result<>& outcome) {
  state_ = State::silent;
  pace_.stop();
  engine_.release_floor(call_);  // if there is one, and it is still ours
  if (outcome) tell_(Said{call_, frames_sent_, frames_sent_ * media::amr_wb_frame_samples < samples_.size()});
  samples_ = {};
  std::exchange(done_, nullptr)(outcome);
}

std::vector<std::int16_t> make_tone(Duration length) {
  constexpr double turn = 2 * std::numbers::pi;
  constexpr double rate = media::amr_wb_sample_rate;
  std::vector<std::int16_t> samples(
      static_cast<std::size_t>(length / (Duration(1s) / media::amr_wb_sample_rate)));
  double phase = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double hertz = 600 - 250 * std::cos(turn * static_cast<double>(i) / rate);
    phase += turn * hertz / rate;
    samples[i] = static_cast<std::int16_t>(8000 * std::sin(phase));
  }
  return samples;
}

}  // namespace mcptt::client
