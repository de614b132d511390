#include "stack/media/floor_server.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::media {
namespace {

constexpr std::uint8_t default_priority = 0;
// Speech and floor control use different ports, so a Floor Release can overtake the last RTP packets.
constexpr Duration trailing_speech = 200ms;

std::uint8_t effective_priority(std::optional<std::uint8_t> requested, const Party& party) {
  return requested && party.priority ? std::min(*requested, *party.priority) : default_priority;
}

}  // namespace

FloorServer::FloorServer(Clock& clock, Owner& owner, const FloorSettings& settings, PerSide<Party> parties,
                         std::uint32_t ssrc)
    : clock_(clock),
      owner_(owner),
      settings_(settings),
      parties_(std::move(parties)),
      legs_{Leg(clock), Leg(clock)},
      announce_(owner, parties_, ssrc) {}

void FloorServer::start(bool implicit_request, std::optional<Instant> since) {
  if (implicit_request) on_request(Side::caller, std::nullopt, since.value_or(clock_.now()));
  if (state_ == State::idle) free_floor();
}

void FloorServer::receive(Side from, const FloorMessage& message) {
  if (message.wants_ack) announce_.acknowledge(from, message.type);
  switch (message.type) {
    case FloorMessageType::request:
      return on_request(from, message.priority, clock_.now());
    case FloorMessageType::release:
      return on_release(from);
    case FloorMessageType::queue_position_request:
      if (state_ != State::idle) send_queue_position(from);
      return;
    default:  // Floor Ack too: the timers repeat what matters, so we ask for none
      return;
  }
}

bool FloorServer::admit_speech(Side from) {
  if (!holds_floor(from)) return on_stray_speech(from);
  on_holder_speech();
  return true;
}

void FloorServer::update(Side side, Party party) {
  parties_[side] = std::move(party);
  if (!parties_[side].sends && holds_floor(side)) {
    free_floor();
  } else if (!parties_[side].sends && is_queued(side)) {
    refuse(side, DenyCause::receive_only);
  }
  watch_for_inactivity();
}

void FloorServer::set_emergency(Side side, bool emergency) {
  legs_[side].emergency = emergency;
  announce_.indicate_emergency(legs_.caller.emergency || legs_.callee.emergency);
  if (state_ == State::taken && is_queued(side) && outranks_holder(side))
    revoke_floor(RevokeCause::preempted);
}

void FloorServer::repeat_state(Side to) {
  if (state_ == State::idle) {
    announce_.idle({to});
  } else if (!holds_floor(to)) {
    announce_.taken(to);
    if (is_queued(to) && parties_[to].queueing) send_queue_position(to);
  } else if (state_ == State::taken) {
    send_grant();
  } else {
    announce_.revoke(to, legs_[to].revoke_cause);
  }
}

void FloorServer::on_request(Side from, std::optional<std::uint8_t> priority, Instant time) {
  if (holds_floor(from)) {
    if (state_ == State::taken) send_grant();
    return;
  }
  legs_[from].revokes.stop();
  if (!parties_[from].sends) return refuse(from, DenyCause::receive_only);
  if (!parties_[other(from)].receives) return refuse(from, DenyCause::only_one_participant);

  legs_[from].priority = effective_priority(priority, parties_[from]);
  if (!is_queued(from)) legs_[from].requested_at = time;
  if (state_ == State::idle) return grant(from);
  on_competing_request(from);
}

// Whoever pre-empts waits in the queue for the holder to stop, even without queueing.
void FloorServer::on_competing_request(Side from) {
  const bool preempts = outranks_holder(from);
  if (!preempts && !parties_[from].queueing) return refuse(from, DenyCause::floor_taken);
  if (!preempts && settings_.timers.queue_depth == 0) return refuse(from, DenyCause::queue_full);

  other_queued_ = true;
  if (preempts && state_ == State::taken) revoke_floor(RevokeCause::preempted);
  if (parties_[from].queueing) send_queue_position(from);
}

void FloorServer::on_release(Side from) {
  legs_[from].released_at = clock_.now();
  legs_[from].revokes.stop();
  if (holds_floor(from)) {
    free_floor();
  } else if (state_ == State::idle) {
    if (holder_ == from) holder_.reset();  // or releases alone could keep its speech flowing
    announce_.idle({from});
  } else {
    other_queued_ = false;
    announce_.taken(from);
  }
}

void FloorServer::on_holder_speech() {
  if (end_of_rtp_.running()) {
    last_speech_ = clock_.now();
  } else {
    watch_for_speech();
  }
  if (state_ != State::taken || stop_talking_.running()) return;

  grants_.stop();
  talk_began_ = clock_.now();
  stop_talking_.start(settings_.timers.stop_talking, [this] { revoke_floor(RevokeCause::talked_too_long); });
}

bool FloorServer::on_stray_speech(Side from) {
  const Leg& leg = legs_[from];
  if (leg.released_at && clock_.now() - *leg.released_at < trailing_speech) return holder_ == from;

  const bool knows_better = state_ != State::idle || holder_ == from || leg.released_at;
  if (knows_better && !leg.revokes.running()) send_revokes(from, RevokeCause::no_permission);
  return false;
}

// A packet only notes its time, which is cheaper than restarting T1.
void FloorServer::on_end_of_rtp() {
  const Duration left = settings_.timers.end_of_rtp - (clock_.now() - last_speech_);
  if (left <= Duration::zero()) return free_floor();
  end_of_rtp_.start(left, [this] { on_end_of_rtp(); });
}

void FloorServer::on_inactivity() {
  watch_for_inactivity();
  owner_.floor_inactive();
}

void FloorServer::grant(Side to) {
  state_ = State::taken;
  holder_ = to;
  legs_[to].released_at.reset();
  legs_[to].revokes.stop();
  inactivity_.stop();
  idles_.stop();

  send_grant();
  owner_.floor_request_met(legs_[to].requested_at);
  announce_.taken(other(to));
  watch_for_speech();
  owner_.floor_granted();
}

void FloorServer::free_floor() {
  end_of_rtp_.stop();
  stop_talking_.stop();
  grace_.stop();
  grants_.stop();
  if (holder_) legs_[*holder_].revokes.stop();

  const FloorTimers& timers = settings_.timers;
  if (std::exchange(other_queued_, false)) {
    grant(other(*holder_));
    grants_.start(timers.repeat_grant, timers.grant_sends, [this] { send_grant(); });
    return;
  }
  state_ = State::idle;
  const auto send_idle = [this] { announce_.idle({Side::caller, Side::callee}); };
  send_idle();
  idles_.start(timers.repeat_idle, timers.idle_sends, send_idle);
  watch_for_inactivity();
}

void FloorServer::revoke_floor(RevokeCause cause) {
  state_ = State::revoking;
  end_of_rtp_.stop();
  stop_talking_.stop();
  grants_.stop();
  grace_.start(settings_.timers.grace, [this] { free_floor(); });
  send_revokes(*holder_, cause);
}

void FloorServer::refuse(Side to, DenyCause cause) {
  other_queued_ = false;
  announce_.deny(to, cause);
  owner_.floor_denied(cause);
}

void FloorServer::send_revokes(Side to, RevokeCause cause) {
  legs_[to].revoke_cause = cause;
  const auto send = [this, to] { announce_.revoke(to, legs_[to].revoke_cause); };
  send();
  legs_[to].revokes.start(settings_.timers.repeat_revoke, Repeater::unlimited, send);
}

void FloorServer::send_grant() {
  const Duration talked = stop_talking_.running() ? clock_.now() - talk_began_ : Duration::zero();
  announce_.granted(*holder_, legs_[*holder_].priority, settings_.timers.stop_talking - talked);
}

void FloorServer::send_queue_position(Side to) {
  announce_.queue_position(
      to, is_queued(to) ? QueueInfo{1, legs_[to].priority} : QueueInfo{QueueInfo::not_queued});
}

void FloorServer::watch_for_speech() {
  last_speech_ = clock_.now();
  end_of_rtp_.start(settings_.timers.end_of_rtp, [this] { on_end_of_rtp(); });
}

void FloorServer::watch_for_inactivity() {
  if (state_ != State::idle || on_hold() || settings_.timers.inactivity <= Duration::zero()) {
    inactivity_.stop();
  } else if (!inactivity_.running()) {
    inactivity_.start(settings_.timers.inactivity, [this] { on_inactivity(); });
  }
}

// TS 24.380 4.1.1.4 leaves this to local policy.
bool FloorServer::outranks_holder(Side side) const {
  const Leg& challenger = legs_[side];
  const Leg& holder = legs_[other(side)];
  if (holder.emergency) return false;
  if (challenger.emergency) return true;
  return challenger.priority >= settings_.preemptive_priority && challenger.priority > holder.priority;
}

bool FloorServer::on_hold() const {
  return !(parties_.caller.sends && parties_.caller.receives && parties_.callee.sends &&
           parties_.callee.receives);
}

}  // namespace mcptt::media
