#include "stack/bodies/standing_offers.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::bodies {

void StandingOffers::settle(Sdp peer) {
  peer_ = std::move(peer);
  peer_.speech->formats.resize(1);
  peer_.speech->formats.shrink_to_fit();
  peer_.key_management.clear();
}

void StandingOffers::move_to(const Sdp& peer) {
  // The unspecified host is an old way to say "hold" (RFC 3264 8.4), and names no address.
  if (peer.speech && !peer.speech->rtp.host.is_unspecified()) {
    peer_.speech->rtp = peer.speech->rtp;
    peer_.speech->rtcp = peer.speech->rtcp;
  }
  if (peer.control && !peer_.control) peer_.control.emplace();
  if (peer.control && !peer.control->address.host.is_unspecified())
    peer_.control->address = peer.control->address;
  if (peer.layout.size() >= peer_.layout.size()) peer_.layout = peer.layout;
  if (peer.ice) peer_.ice = peer.ice;
}

Sdp StandingOffers::next(Sdp sdp, const Sdp& idle) {
  if (idle.control) {
    if (!sdp.control) sdp.control = {.address = idle.control->address, .no_floor_control = true};
    sdp.control->floor_ssrc = idle.control->floor_ssrc;
  }
  sdp.ice = idle.ice;
  sdp.layout = peer_.layout;

  // RFC 3264 8
  sdp.session_id = session_id_;
  sdp.version = 0;
  const std::size_t sent = std::hash<std::string>{}(write_sdp(sdp));
  if (std::exchange(last_sent_, sent) != sent) ++version_;
  sdp.version = version_;
  return sdp;
}

Sdp as_a_call_sees(Sdp sdp) {
  if (sdp.control && sdp.control->no_floor_control) sdp.control.reset();
  return sdp;
}

std::uint8_t line_number(const Sdp& sdp, MediaLine::Use use) {
  const auto layout = layout_of(sdp);
  const auto line =
      std::find_if(layout.begin(), layout.end(), [&](const MediaLine& one) { return one.use == use; });
  return line == layout.end() ? 0 : static_cast<std::uint8_t>(line - layout.begin() + 1);
}

}  // namespace mcptt::bodies
