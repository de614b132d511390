#pragma once

#include <algorithm>
#include <optional>

#include "stack/base/clock.hpp"
#include "stack/media/amr_wb.hpp"
#include "stack/media/big_endian.hpp"
#include "stack/media/session_control.hpp"

namespace mcptt::server {

// Keeps what a client sent in one call of a pre-established session out of the next. No packet says which
// call it is for, so just after a call the test is whether it was sent before the client confirmed the next.
class LatePackets {
 public:
  void on_call_ended(Instant now) {
    last_call_gone_ = now + media::longest_packet_delay;
    confirmed_ = Instant::max();
  }
  // A client that has not had its Disconnect goes on talking, for however long.
  void on_disconnect_sent(Instant now) {
    if (now < last_call_gone_) last_call_gone_ = Instant::max();
  }
  void on_disconnect_acknowledged(Instant now) {
    last_call_gone_ = std::min(last_call_gone_, now + media::longest_packet_delay);
  }
  void on_call_confirmed(Instant now) {
    on_disconnect_acknowledged(now);
    confirmed_ = now;
  }

  bool admits(Instant now) const { return now >= last_call_gone_ || now >= confirmed_; }

  // `rtp` has a whole header.
  bool admits_speech(std::string_view rtp, Instant now) {
    const Speech speech{media::read32(rtp, 8), media::read32(rtp, 4), now};
    const bool begins_burst = media::read8(rtp, 1) >= 0x80;
    if (now < last_call_gone_ && was_overtaken(speech, begins_burst)) return false;
    last_ = speech;
    return true;
  }

 private:
  struct Speech {
    std::uint32_t ssrc;
    std::uint32_t timestamp;
    Instant arrived;
  };

  // Its timestamp tells when it was due, if the client's RTP clock runs on through pauses (RFC 3550 5.1). A
  // new burst with no pause before it shows that the clock does not.
  bool was_overtaken(const Speech& speech, bool begins_burst) const {
    if (!last_ || last_->ssrc != speech.ssrc) return false;
    const auto ticks = static_cast<std::int32_t>(speech.timestamp - last_->timestamp);
    const Duration later = ticks * (media::amr_wb_frame_time / media::amr_wb_frame_samples);
    if (begins_burst && later <= media::amr_wb_frame_time && last_->arrived < confirmed_) return false;
    const Instant due = last_->arrived + later;
    return due + media::amr_wb_frame_time <= confirmed_ && speech.arrived - due < media::longest_packet_delay;
  }

  Instant last_call_gone_ = Instant::min();  // with its last packet
  Instant confirmed_;
  std::optional<Speech> last_;
};

}  // namespace mcptt::server
