#include "server/controlling/media_end.hpp"

#include <algorithm>

#include "stack/bodies/offer_answer.hpp"

namespace mcptt::server {

using bodies::Sdp;

MediaEnd::MediaEnd(PortGroup ports, std::optional<std::uint8_t> highest_priority, Random& random)
    : ports_(std::move(ports)),
      highest_priority_(highest_priority),
      floor_ssrc_(random.next32()),
      spare_ssrc_(random.next32()) {
  sent_.session_id = random.next32();
}

bool MediaEnd::can_reach(const Sdp& description) const {
  return bodies::is_within(description, ports_.rtp().host.family());
}

Sdp MediaEnd::offer(const Sdp& far, bool floor_control) {
  Sdp sdp = with_speech_of(far);
  sdp.layout = bodies::layout_of(sent_);
  if (floor_control && !highest_priority_) {
    sdp.control = control_of(far);
  } else if (floor_control) {
    sdp.control = {.address = ports_.control(),
                   .queueing = true,
                   .priority = highest_priority_,
                   .floor_ssrc = floor_ssrc_};
  }
  return numbered(std::move(sdp));
}

sip::Decided<> MediaEnd::take_answer(Sdp answer, Sdp& far) {
  if (!can_reach(answer) || answer.speech->secure != far.speech->secure) {
    return sip::refuse(488, "the other party answered with no speech stream that can be used");
  }
  for (const auto& chosen : answer.speech->formats) {
    const auto* offered = bodies::matching_format(*far.speech, chosen);
    if (offered == nullptr) continue;
    far.speech->formats = {*offered};
    answer.speech->formats = {chosen};
    answer.speech->direction = bodies::answer_direction(far.speech->direction, answer.speech->direction);
    if (!sent_.control) answer.control.reset();
    remote_ = std::move(answer);
    return {};
  }
  return sip::refuse(488, "the other party answered with another AMR-WB packing");
}

Sdp MediaEnd::answer(Sdp offer, const Sdp& far, bool floor_control) {
  if (remote_.speech && keeps_terms(offer)) offer.speech->formats = remote_.speech->formats;
  if (!floor_control) offer.control.reset();
  remote_ = std::move(offer);

  Sdp sdp = with_speech_of(far);
  sdp.layout = remote_.layout;
  sdp.speech->direction = bodies::answer_direction(remote_.speech->direction, far.speech->direction);
  if (remote_.control) sdp.control = highest_priority_ ? control_answer(far) : control_of(far);
  return numbered(std::move(sdp));
}

// TS 24.380 14.3: only what was offered, and mc_ssrc.
bodies::ControlStream MediaEnd::control_answer(const Sdp& far) const {
  const auto& offered = *remote_.control;
  auto control = bodies::answer_to(offered, ports_.control(), *highest_priority_, floor_ssrc_);
  if (offered.implicit_request && bodies::sends(remote_.speech->direction)) {
    control.implicit_request = true;
    control.granted = offered.granted;
    const auto own = remote_.speech->ssrc;
    control.ssrc = own && own != far.speech->ssrc ? *own : spare_ssrc_;
  }
  return control;
}

std::optional<bodies::ControlStream> MediaEnd::control_of(const Sdp& far) const {
  auto control = far.control;
  if (control) control->address = ports_.control();
  return control;
}

bool MediaEnd::keeps_terms(const Sdp& offer) const {
  const auto& now = *remote_.speech;
  const auto& formats = offer.speech->formats;
  return offer.speech->direction == now.direction && offer.speech->secure == now.secure &&
         offer.key_management == remote_.key_management &&
         std::find(formats.begin(), formats.end(), now.formats.front()) != formats.end();
}

LegDescription MediaEnd::description(const McpttId& user, std::optional<Host> client_host) const {
  const auto& speech = *remote_.speech;
  LegDescription leg{.rtp = speech.rtp, .rtcp = speech.rtcp, .signalling_host = client_host};
  leg.party = {.id = user,
               .sends = bodies::sends(speech.direction),
               .receives = bodies::receives(speech.direction),
               .audio_ssrc = requested_floor() ? sent_.control->ssrc : speech.ssrc};
  if (const auto& control = remote_.control) {
    leg.control = control->address;
    leg.party.queueing = control->queueing;
    leg.party.floor_ssrc = control->floor_ssrc;
    if (control->priority)
      leg.party.priority = std::min(*control->priority, highest_priority_.value_or(UINT8_MAX));
  }
  return leg;
}

Sdp MediaEnd::with_speech_of(const Sdp& far) const {
  Sdp sdp{.speech = far.speech, .key_management = far.key_management};
  sdp.speech->rtp = ports_.rtp();
  sdp.speech->rtcp = ports_.rtcp();
  return sdp;
}

Sdp MediaEnd::numbered(Sdp sdp) { return sent_ = bodies::following(sent_, std::move(sdp)); }

sip::Refusal no_free_pair_of_ports() {
  return {.status = 500,
          .text = "no media ports",
          .cause = "media.port_groups is too small for the calls with that server"};
}

}  // namespace mcptt::server
