#include "server/participating/session_media.hpp"

#include <algorithm>
#include <utility>

#include "stack/bodies/offer_answer.hpp"

namespace mcptt::server {

using bodies::Direction;
using bodies::Sdp;

SessionMedia::SessionMedia(const Registry& registry, const McpttId& user, const DeviceWatch& device,
                           StandingPorts ports, std::shared_ptr<protection::ControlCipher> cipher)
    : registry_(registry),
      user_(user),
      device_(device),
      ports_(std::move(ports)),
      cipher_(std::move(cipher)),
      offers_(registry.endpoint.loop().random().next32()),
      floor_ssrc_(registry.endpoint.loop().random().next32()) {}

bool SessionMedia::can_reach(const Sdp& description) const {
  return bodies::is_within(description, ports_.group().rtp().host.family());
}

Sdp SessionMedia::answer(Sdp offer) {
  follow_ice(offer);
  if (!offer.ice && std::exchange(ice_, nullptr)) ports_.ignore_connectivity_checks();
  offers_.settle(std::move(offer));
  declare_addresses();
  const Sdp idle = between_calls();
  Sdp sdp = idle;
  // TS 24.379 6.4: the request is for each call that a REFER begins. There is no floor to grant yet.
  if (sdp.control) sdp.control->implicit_request = client().control->implicit_request;
  return offers_.next(std::move(sdp), idle);
}

Sdp SessionMedia::offer() {
  const Sdp idle = between_calls();
  return offers_.next(idle, idle);
}

void SessionMedia::move_to(const Sdp& description, bool is_offer) {
  if (!can_reach(description)) return;
  if (is_offer) follow_ice(description);
  offers_.move_to(description);
  declare_addresses();
}

// TS 24.379 11.1.1.2.2.1 step 8c. The addresses and the speech format are the session's in any case.
sip::Decided<Sdp> SessionMedia::offer_of_call(const std::optional<Sdp>& referred) const {
  if (referred && !can_reach(*referred)) return sip::refuse(488, "no AMR-WB speech stream is offered");
  if (!client().control && !(referred && referred->control))
    return sip::refuse(488, "neither the session nor the REFER has an m=application section for Connect");
  Sdp offer = client();
  if (referred) {
    offer.control = referred->control;
    offer.key_management = referred->key_management;
    offer.speech->secure = referred->speech->secure;
    if (referred->speech->ssrc) offer.speech->ssrc = referred->speech->ssrc;
  }
  if (offer.control && client().control) offer.control->floor_ssrc = client().control->floor_ssrc;
  if (offer.control) offer.control->granted = false;  // no answer reaches the client that could grant
  return bodies::as_a_call_sees(std::move(offer));
}

void SessionMedia::add_control_stream(const bodies::ControlStream& referred) {
  Sdp peer = client();
  peer.control = {.address = referred.address,
                  .queueing = referred.queueing,
                  .priority = referred.priority,
                  .floor_ssrc = referred.floor_ssrc};
  offers_.settle(std::move(peer));
  declare_addresses();
  altered_ = true;
}

bool SessionMedia::suits(const Sdp& offer) const {
  const auto& control = client().control;
  if (!control || (offer.control && control->no_floor_control)) return false;
  if (client().speech->secure && !offer.speech->secure) return false;
  return client().speech->direction == Direction::sendrecv && !differs(offer);
}

void SessionMedia::narrow(Sdp& offer) const {
  offer.speech->formats = {*bodies::matching_format(*offer.speech, client().speech->formats.front())};
}

bool SessionMedia::differs(const Sdp& ours) const {
  const auto& session = *client().speech;
  const auto* format = bodies::matching_format(*ours.speech, session.formats.front());
  return altered_ || format == nullptr || format->payload_type != session.formats.front().payload_type ||
         ours.speech->direction != bodies::reversed(session.direction);
}

Sdp SessionMedia::in_dialog(Sdp ours) {
  altered_ = differs(ours) || ours.speech->secure != client().speech->secure;
  return offers_.next(std::move(ours), between_calls());
}

void SessionMedia::add_transport(Sdp& ours) const {
  if (ice_) ours.ice = *ice_;
  if (ours.control && ours.control->floor_ssrc) ours.control->floor_ssrc = floor_ssrc_;
}

bool SessionMedia::end_call() {
  ports_.end_call();
  return std::exchange(altered_, false);
}

Sdp SessionMedia::between_calls() const {
  Sdp sdp{.speech = client().speech};
  sdp.speech->rtp = ports_.group().rtp();
  sdp.speech->rtcp = ports_.group().rtcp();
  sdp.speech->direction = bodies::reversed(sdp.speech->direction);
  sdp.speech->ssrc.reset();
  if (const auto& offered = client().control) {
    const auto highest =
        registry_.directory.service_config().highest_priority(registry_.settings.floor.max_priority);
    sdp.control = bodies::answer_to(*offered, ports_.group().control(), highest, floor_ssrc_);
  }
  add_transport(sdp);
  return sdp;
}

void SessionMedia::declare_addresses() {
  LegDescription leg{.rtp = client().speech->rtp,
                     .rtcp = client().speech->rtcp,
                     .signalling_host = device_.host(),
                     .party = {.id = user_},
                     .cipher = cipher_};
  if (client().control) leg.control = client().control->address;
  ports_.declare(std::move(leg));
}

// Credentials of our own, and new ones when the client restarts ICE with new ones (RFC 8445 9).
void SessionMedia::follow_ice(const Sdp& offer) {
  if (!offer.ice || (ice_ && offer.ice == client().ice)) return;
  Random& random = registry_.endpoint.loop().random();
  ice_ = std::make_unique<bodies::Ice>(bodies::Ice{random.token(), random.token() + random.token(), true});
  ports_.answer_connectivity_checks(ice_->fragment, ice_->password);
}

}  // namespace mcptt::server
