#include "server/media/call_relay.hpp"

#include <utility>

#include "server/media/worker_link.hpp"
#include "stack/media/rtcp.hpp"

namespace mcptt::server {

using media::Side;

CallRelay::CallRelay(Loop& loop, WorkerTally& tally, std::uint64_t id, Setup setup)
    : loop_(loop),
      signalling_(*setup.signalling),
      tally_(tally),
      stopwatch_(setup.stopwatch),
      id_(id),
      inactive_(std::move(setup.inactive)) {
  CallDescription& call = setup.description;
  if (call.far_floor) {
    passage_ = std::make_unique<FloorPassage>(
        call.far_floor->side, [this](Side to, std::string_view packet) { send_floor_packet(to, packet); });
  }
  for (const Side side : media::both_sides) {
    open(side, setup.places[side]);
    describe(side, call.legs[side]);
  }
  if (!call.label.empty()) label(call.label);
  // The controlling function's first floor message may have overtaken its answer.
  if (call.far_floor) (*legs_[call.far_floor->side].own)[Channel::control].catch_up(call.far_floor->since);
  if (!call.floor) return;

  media::FloorServer::Owner& owner = *this;
  media::PerSide<media::Party> parties{std::move(call.legs.caller.party), std::move(call.legs.callee.party)};
  floor_.emplace(loop.clock(), owner, *call.floor, std::move(parties), loop.random().next32());
  for (const Side side : media::both_sides) floor_->set_emergency(side, setup.emergency[side]);
  floor_->start(call.implicit_request, setup.started);
}

void CallRelay::update(Side side, LegDescription description) {
  const bool control_moved = describe(side, description);
  if (floor_) floor_->update(side, std::move(description.party));
  if (control_moved) repeat_floor_state(side);
}

void CallRelay::set_emergency(Side side, bool emergency) {
  if (floor_) floor_->set_emergency(side, emergency);
}

void CallRelay::request_floor(Side side) {
  if (floor_) floor_->receive(side, {.type = media::FloorMessageType::request});
}

void CallRelay::label(const std::string& call) {
  for (const Side side : media::both_sides) {
    if (legs_[side].own) legs_[side].own->label(call);
  }
}

void CallRelay::receive(Side from, Channel channel, std::string_view datagram, bool redirected) {
  switch (channel) {
    case Channel::rtp:
      return on_rtp(from, datagram);
    case Channel::rtcp:
      return send(other(from), channel, datagram);
    case Channel::control:
      return on_control(from, datagram, redirected);
  }
}

void CallRelay::open(Side side, const PortGroup::Place& place) {
  legs_[side].session = place.session;
  if (place.session.worker != nullptr) return;
  legs_[side].own.emplace(*place.sockets,
                          [this, side](Channel channel, std::string_view datagram, bool redirected) {
                            receive(side, channel, datagram, redirected);
                          });
}

// True when the control channel has moved. A session sees to its own addresses.
bool CallRelay::describe(Side side, LegDescription& description) {
  Leg& leg = legs_[side];
  leg.sends = description.party.sends;
  leg.receives = description.party.receives;
  const bool moved = leg.own && leg.own->declare(description);
  if (description.anonymous) description.party.id = {};
  if (passage_) passage_->update(side, description.party);
  return moved;
}

void CallRelay::on_rtp(Side from, std::string_view datagram) {
  if (media::is_rtcp(datagram)) return;  // a keep-alive
  if (!legs_[from].sends) return tally_.drop(DropReason::direction);
  if (floor_ && !floor_->admit_speech(from)) return tally_.drop(DropReason::no_floor);

  if (!legs_[other(from)].receives) return tally_.drop(DropReason::direction);
  send(other(from), Channel::rtp, datagram);
}

void CallRelay::on_control(Side from, std::string_view datagram, bool redirected) {
  if (redirected) repeat_floor_state(from);
  if (passage_) passage_->pass(from, datagram);
  if (!floor_) return;
  for (const auto& message : media::read_floor_messages(datagram)) floor_->receive(from, message);
}

void CallRelay::repeat_floor_state(Side to) {
  if (floor_) floor_->repeat_state(to);
  if (passage_) passage_->repeat_state(to);
}

void CallRelay::send(Side to, Channel channel, std::string_view datagram) {
  Leg& leg = legs_[to];
  if (leg.own) {
    const bool sent = (*leg.own)[channel].send(datagram);
    if (channel != Channel::control) tally_.count_relayed(sent);
    return;
  }
  const auto send_there = [call = id_, id = leg.session.id, channel](MediaWorker& worker,
                                                                     std::string_view packet) {
    if (auto* session = worker.find_session(id)) session->send(call, channel, packet);
  };
  if (!leg.session.worker->pass(loop_, datagram, send_there)) tally_.drop(DropReason::overload);
}

void CallRelay::send_floor_packet(Side to, std::string_view packet) { send(to, Channel::control, packet); }

void CallRelay::floor_granted() { tally_.floor_grants.increment(); }

void CallRelay::floor_request_met(Instant taken_up) {
  const Instant now = stopwatch_ != nullptr ? stopwatch_() : loop_.clock().now();
  tally_.count_grant_time(std::max(now - taken_up, Duration::zero()));
}

void CallRelay::floor_inactive() {
  auto tell_call_control = [inactive = inactive_] {
    if (const auto action = inactive.lock(); action && *action) (*action)();
  };
  if (&signalling_ == &loop_) return tell_call_control();
  signalling_.post(std::move(tell_call_control));
}

}  // namespace mcptt::server
