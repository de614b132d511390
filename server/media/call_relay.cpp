#include "server/media/call_relay.hpp"

#include <utility>

#include "stack/media/rtcp.hpp"

namespace mcptt::server {

using media::Side;

CallRelay::CallRelay(Loop& loop, WorkerTally& tally, Setup setup)
    : loop_(loop),
      signalling_(*setup.signalling),
      tally_(tally),
      inactive_(std::move(setup.inactive)),
      legs_{make_leg(Side::caller, *setup.sockets.caller), make_leg(Side::callee, *setup.sockets.callee)} {
  CallDescription& call = setup.description;
  for (const Side side : media::both_sides) describe(side, call.legs[side]);
  if (!call.floor) return;

  media::FloorServer::Owner& owner = *this;
  media::PerSide<media::Party> parties{std::move(call.legs.caller.party), std::move(call.legs.callee.party)};
  floor_.emplace(loop.clock(), owner, *call.floor, std::move(parties), loop.random().next32());
  for (const Side side : media::both_sides) floor_->set_emergency(side, setup.emergency[side]);
  floor_->start(call.implicit_request);
}

void CallRelay::update(Side side, LegDescription description) {
  const bool control_moved = describe(side, description);
  if (!floor_) return;
  floor_->update(side, std::move(description.party));
  if (control_moved) floor_->repeat_state(side);
}

void CallRelay::set_emergency(Side side, bool emergency) {
  if (floor_) floor_->set_emergency(side, emergency);
}

void CallRelay::request_floor(Side side) {
  if (floor_) floor_->receive(side, {.type = media::FloorMessageType::request});
}

CallRelay::Leg CallRelay::make_leg(Side side, SocketGroup& sockets) {
  const auto rtp = [this, side](std::string_view datagram, bool /*redirected*/) { on_rtp(side, datagram); };
  const auto rtcp = [this, side](std::string_view datagram, bool /*redirected*/) {
    relay(legs_[other(side)].rtcp, datagram);
  };
  const auto control = [this, side](std::string_view datagram, bool redirected) {
    on_control(side, datagram, redirected);
  };
  return {{sockets.rtp, rtp}, {sockets.rtcp, rtcp}, {sockets.control, control}};
}

// True when the control channel has moved.
bool CallRelay::describe(Side side, const LegDescription& description) {
  Leg& leg = legs_[side];
  leg.sends = description.party.sends;
  leg.receives = description.party.receives;
  leg.rtp.declare(description.rtp, description.signalling_host, description.party.id);
  leg.rtcp.declare(description.rtcp, description.signalling_host, description.party.id);
  return leg.control.declare(description.control, description.signalling_host, description.party.id);
}

void CallRelay::on_rtp(Side from, std::string_view datagram) {
  if (media::is_rtcp(datagram)) return;  // a keep-alive
  if (!legs_[from].sends) return tally_.drop(DropReason::direction);
  if (floor_ && !floor_->admit_speech(from)) return tally_.drop(DropReason::no_floor);

  Leg& listener = legs_[other(from)];
  if (!listener.receives) return tally_.drop(DropReason::direction);
  relay(listener.rtp, datagram);
}

void CallRelay::on_control(Side from, std::string_view datagram, bool redirected) {
  if (!floor_) return;
  if (redirected) floor_->repeat_state(from);
  for (const auto& message : media::read_floor_messages(datagram)) floor_->receive(from, message);
}

void CallRelay::relay(MediaChannel& to, std::string_view datagram) {
  if (!to.send(datagram)) return tally_.drop(DropReason::no_destination);
  tally_.relayed.increment();
}

void CallRelay::send_floor_packet(Side to, std::string_view packet) { legs_[to].control.send(packet); }

void CallRelay::floor_granted() { tally_.floor_grants.increment(); }

void CallRelay::floor_inactive() {
  auto tell_call_control = [inactive = inactive_] {
    if (const auto action = inactive.lock(); action && *action) (*action)();
  };
  if (&signalling_ == &loop_) return tell_call_control();
  signalling_.post(std::move(tell_call_control));
}

}  // namespace mcptt::server
