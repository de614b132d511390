#pragma once

#include <functional>

#include "client/audio/speech_codec.hpp"
#include "client/audio/wav_recorder.hpp"
#include "client/cli/event_reports.hpp"
#include "client/cli/playout.hpp"

namespace mcptt::client {

// Tells when speech starts and ends, and records it.
class Listener {
 public:
  struct Handlers {
    std::function<void(const LocalEvent&)> tell;
    std::function<void(const Error&)> recording_failed;
  };

  Listener(Clock& clock, Handlers handlers) : clock_(clock), handlers_(std::move(handlers)) {}

  // Ends any earlier recording.
  Result<> record(const std::string& path);
  void on_event(const Event& event);

 private:
  struct Stream {
    explicit Stream(Clock& clock) : silence(clock) {}

    Playout playout;
    SpeechDecoder decoder;
    std::size_t frames = 0;  // of the present turn
    Timer silence;           // runs while there is one
  };

  void hear(const Speech& packet);
  void end_turn(CallId call, Stream& stream);
  void play(Stream& stream, const Playout::Frames& frames);

  Clock& clock_;
  Handlers handlers_;
  std::map<CallId, Stream> streams_;
  std::optional<WavRecorder> recorder_;
};

}  // namespace mcptt::client
