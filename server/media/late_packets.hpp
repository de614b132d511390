#pragma once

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
  void on_call_confirmed(Instant now) { confirmed_ = now; }

  bool admits(Instant now) const { return now >= last_call_gone_ || now >= confirmed_; }

  // The confirmation may have overtaken it, but its timestamp tells when it was due. `rtp` has a whole
  // header.
  bool admits_speech(std::string_view rtp, Instant now) {
    const Speech speech{media::read32(rtp, 8), media::read32(rtp, 4), now};
    if (now < last_call_gone_ && last_ && last_->ssrc == speech.ssrc &&
        now - last_->arrived < longest_reckoning) {
      const auto ticks = static_cast<std::int32_t>(speech.timestamp - last_->timestamp);
      const Instant due = last_->arrived + ticks * (media::amr_wb_frame_time / media::amr_wb_frame_samples);
      if (due + media::amr_wb_frame_time <= confirmed_) return false;
    }
    last_ = speech;
    return true;
  }

 private:
  // Beyond this, the drift of the client's clock could exceed a frame.
  static constexpr Duration longest_reckoning = 60s;

  struct Speech {
    std::uint32_t ssrc;
    std::uint32_t timestamp;
    Instant arrived;
  };

  Instant last_call_gone_ = Instant::min();  // with its last packet
  Instant confirmed_;
  std::optional<Speech> last_;
};

}  // namespace mcptt::server
