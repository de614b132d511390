#include "client/cli/listener.hpp"

#include <utility>

namespace mcptt::client {

Result<> Listener::record(const std::string& path) {
  for (auto& [call, stream] : streams_) play(stream, stream.playout.flush());
  return WavRecorder::create(path).map([this](WavRecorder recorder) { recorder_ = std::move(recorder); });
}

void Listener::on_event(const Event& event) {
  if (const auto* packet = std::get_if<Speech>(&event)) return hear(*packet);
  const auto* ended = std::get_if<CallEnded>(&event);
  const auto stream = ended != nullptr ? streams_.find(ended->call) : streams_.end();
  if (stream == streams_.end()) return;
  if (stream->second.silence.running()) end_turn(stream->first, stream->second);
  streams_.erase(stream);
}

void Listener::hear(const Speech& packet) {
  constexpr Duration longest_gap = 300ms;  // more than a packet can hold, or lie between two SID frames
  Stream& stream = streams_.try_emplace(packet.call, clock_).first->second;
  if (!stream.silence.running()) handlers_.tell(SpeechStarted{packet.call});
  stream.silence.start(longest_gap, [this, call = packet.call, &stream] { end_turn(call, stream); });
  play(stream, stream.playout.add(packet));
}

void Listener::end_turn(CallId call, Stream& stream) {
  play(stream, stream.playout.flush());
  handlers_.tell(SpeechEnded{call, std::exchange(stream.frames, 0)});
}

void Listener::play(Stream& stream, const Playout::Frames& frames) {
  stream.frames += frames.size();
  for (const auto& frame : frames) {
    if (!recorder_) return;
    if (const auto written = recorder_->append(stream.decoder.decode(frame)); !written) {
      recorder_.reset();
      handlers_.recording_failed(written.error());
    }
  }
}

}  // namespace mcptt::client
