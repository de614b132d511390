#include "client/engine/negotiation.hpp"

#include <algorithm>

#include "stack/bodies/offer_answer.hpp"

namespace mcptt::client {

using bodies::Direction;
using bodies::Sdp;

Sdp own_offer(const Settings& settings, const MediaSockets& sockets) {
  // TS 26.179 4.1.3
  bodies::SpeechFormat format{.parameters = "mode-change-capability=2;max-red=0"};
  if (settings.packing == media::AmrWbPacking::octet_aligned) format.parameters += ";octet-align=1";
  const bool v4 = sockets.local(MediaSockets::rtp).host.family() == Family::v4;
  return {.speech = bodies::SpeechStream{.rtp = sockets.local(MediaSockets::rtp),
                                         .rtcp = sockets.local(MediaSockets::rtcp),
                                         .formats = {std::move(format)},
                                         .ssrc = sockets.source().ssrc,
                                         .ptime = 20,
                                         .maxptime = 240,
                                         .bandwidth = v4 ? 41 : 49},
          .control = bodies::ControlStream{.address = sockets.local(MediaSockets::control),
                                           .queueing = settings.queueing,
                                           .priority = settings.floor_priority,
                                           .floor_ssrc = sockets.source().floor_ssrc}};
}

Negotiation::Negotiation(Context& context, CallMedia& media) : context_(context), media_(media) {
  sent_.session_id = context.loop().random().next32();
}

Sdp Negotiation::first_offer(bool floor_control, bool request_floor, bool secure) {
  secure_ = secure;
  Sdp offer = describe(own_offer(context_.settings(), media_.sockets()).speech->formats.front(), false);
  offer.control->implicit_request = offer.control->granted = request_floor;  // 6.4
  if (!floor_control) offer.control.reset();
  return sent_ = bodies::following(sent_, std::move(offer));
}

Sdp Negotiation::next_offer(bool hold) {
  Sdp offer = describe(sent_.speech->formats.front(), hold);
  offer.layout = sent_.layout;
  if (!first_control_) offer.control.reset();
  return sent_ = bodies::following(sent_, std::move(offer));
}

bool Negotiation::accepts(Context& context, const std::optional<Sdp>& offer) {
  if (!offer || !offer->speech) return false;
  const Host& host = offer->speech->rtp.host;
  return host.is_unspecified() || host.family() == context.settings().local.host.family();
}

Sdp Negotiation::answer(Sdp offer, bool hold) {
  // RFC 4867 8.3.1: the answer keeps the format's parameters.
  offer.speech->formats.resize(1);
  secure_ = offer.speech->secure;
  Sdp sdp = describe(offer.speech->formats.front(), hold);
  sdp.layout = offer.layout;
  sdp.speech->direction = bodies::answer_direction(offer.speech->direction, sdp.speech->direction);
  if (offer.control && (first_control_ || !agreed_)) {
    // TS 24.380 14.3: only what was offered.
    auto& control = *sdp.control;
    control.queueing = control.queueing && offer.control->queueing;
    control.priority = std::min(control.priority, offer.control->priority);
    if (!offer.control->floor_ssrc) control.floor_ssrc.reset();
  } else {
    sdp.control.reset();
  }
  sent_ = bodies::following(sent_, std::move(sdp));
  agree(offer, hold);
  return sent_;
}

bool Negotiation::take_answer(std::optional<Sdp> answer) {
  if (!accepts(context_, answer) || answer->speech->secure != secure_) return false;
  const auto* format = bodies::matching_format(*answer->speech, sent_.speech->formats.front());
  if (format == nullptr) return false;
  answer->speech->formats = {*format};
  agree(*answer, sent_.speech->direction == Direction::sendonly);
  return true;
}

void Negotiation::start_floor_control() {
  if (first_control_) media_.start_floor_control(*sent_.control, *first_control_);
}

Sdp Negotiation::describe(bodies::SpeechFormat format, bool hold) const {
  Sdp sdp = own_offer(context_.settings(), media_.sockets());
  sdp.speech->formats = {std::move(format)};
  sdp.speech->secure = secure_;
  sdp.key_management = key_management_;
  sdp.speech->direction = hold ? Direction::sendonly : Direction::sendrecv;
  return sdp;
}

void Negotiation::agree(const Sdp& remote, bool hold) {
  if (!agreed_ && sent_.control) first_control_ = remote.control;
  agreed_ = true;
  held_by_us_ = hold;
  held_by_peer_ = !bodies::receives(remote.speech->direction);
  media_.apply(sent_, remote);
}

}  // namespace mcptt::client
