#pragma once

#include "client/audio/speech_codec.hpp"
#include "client/cli/call_list.hpp"
#include "client/cli/event_reports.hpp"
#include "client/cli/script.hpp"
#include "client/engine/engine.hpp"

namespace mcptt::client {

// One turn at talking: gets the floor, sends a sound at its own pace, and gives the floor back.
class Speaker {
 public:
  Speaker(Clock& clock, Engine& engine, const CallList& calls, std::function<void(const LocalEvent&)> tell);

  bool is_busy() const { return state_ != State::silent; }
  // Losing the floor on the way is no error; not getting it is.
  void say(CallId call, std::vector<std::int16_t> samples, Done done);
  // Whether it had something to say in that call.
  bool stop(CallId call);
  void on_event(const Event& event);

 private:
  enum class State : std::uint8_t { silent, awaiting_floor, speaking };

  void proceed();
  void send_frame();
  void finish(const Result<>& outcome);

  Clock& clock_;
  Engine& engine_;
  const CallList& calls_;
  std::function<void(const LocalEvent&)> tell_;

  State state_ = State::silent;
  CallId call_{};
  std::vector<std::int16_t> samples_;
  std::size_t frames_sent_ = 0;
  Done done_;
  SpeechEncoder encoder_;
  Instant next_frame_;
  Timer pace_{clock_};
};

// A siren within the range of the voice, at 16 kHz.
std::vector<std::int16_t> make_tone(Duration length);

}  // namespace mcptt::client
