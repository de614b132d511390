#include "stack/bodies/sdp.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt::bodies {

std::string_view to_string(Direction direction) {
  if (sends(direction)) return receives(direction) ? "sendrecv" : "sendonly";
  return receives(direction) ? "recvonly" : "inactive";
}

Direction reversed(Direction direction) {
  if (direction == Direction::sendonly) return Direction::recvonly;
  return direction == Direction::recvonly ? Direction::sendonly : direction;
}

bool SpeechFormat::octet_aligned() const { return find_parameter(parameters, "octet-align") == "1"; }

MediaLayout layout_of(const Sdp& sdp) {
  using enum MediaLine::Use;
  MediaLayout layout;
  layout.reserve(std::max<std::size_t>(sdp.layout.size(), 2));
  layout = sdp.layout;
  const auto lacks = [&](MediaLine::Use use) {
    return std::none_of(layout.begin(), layout.end(), [&](const MediaLine& line) { return line.use == use; });
  };
  if (sdp.speech && !sdp.speech->formats.empty() && lacks(speech)) {
    layout.push_back({speech, "audio", sdp.speech->secure ? "RTP/SAVP" : "RTP/AVP",
                      std::to_string(sdp.speech->formats.front().payload_type)});
  }
  if (sdp.control && lacks(control)) layout.push_back({control, "application", "udp", "MCPTT"});
  return layout;
}

const SpeechFormat* matching_format(const SpeechStream& stream, const SpeechFormat& wanted) {
  const SpeechFormat* first = nullptr;
  for (const auto& format : stream.formats) {
    if (format.octet_aligned() != wanted.octet_aligned()) continue;
    if (format.payload_type == wanted.payload_type) return &format;
    if (first == nullptr) first = &format;
  }
  return first;
}

}  // namespace mcptt::bodies
