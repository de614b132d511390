#include "server/media/shared_port.hpp"

#include <algorithm>
#include <utility>

#include "stack/protection/control_cipher.hpp"

namespace mcptt::server {
namespace {

// A client may go on sending for this long before it hears that its call has ended.
constexpr Duration departure_memory = 5s;

}  // namespace

MediaChannel::~MediaChannel() {
  if (declared_) port_.leave(*this);
}

bool MediaChannel::declare(std::optional<Address> address) {
  if (address && !port_.can_reach(*address)) address.reset();
  if (address == declared_) return false;

  if (declared_) port_.leave(*this);
  declared_ = address;
  if (declared_) port_.join(*this);
  return true;
}

void MediaChannel::nominate(const Address& address) {
  if (declared_ && port_.is_free_for(*this, address)) port_.confirm(*this, address);
}

bool MediaChannel::send(std::string_view datagram) {
  if (!declared_ || (contested_ && !peer_)) return false;
  if (kind_ == Channel::control && !port_.taps_.empty()) copy_to_tap(true, destination(), datagram);
  if (!owner_.cipher || kind_ == Channel::rtp) {
    port_.socket().send(destination(), datagram);
    return true;
  }
  // Reports are not relayed on a protected hop, or the other party could use up its SRTCP indexes.
  const auto sealed = kind_ == Channel::control ? owner_.cipher->protect(datagram) : std::nullopt;
  if (sealed) port_.socket().send(destination(), *sealed);
  return sealed.has_value();
}

void MediaChannel::catch_up(Instant since) {
  if (!port_.strays_) return;
  for (auto& stray : std::exchange(*port_.strays_, {})) {
    if (stray.source == declared_ && stray.time >= since && !contested_) {
      receive(stray.source, stray.datagram);
    } else {
      port_.strays_->push_back(std::move(stray));
    }
  }
}

// Speech is protected end to end, and passes as it is.
void MediaChannel::receive(const Address& from, std::string_view datagram) {
  if (!owner_.cipher || kind_ == Channel::rtp) return accept(from, datagram);
  if (kind_ == Channel::rtcp) return;
  const auto clear = owner_.cipher->unprotect(datagram);
  if (clear) return accept(from, *clear);
  port_.tally_.drop(clear.error() == protection::PacketFault::replayed ? DropReason::replayed
                                                                       : DropReason::unauthentic);
}

void MediaChannel::accept(const Address& from, std::string_view datagram) {
  const bool redirected = destination() != from;
  if (peer_ != from) port_.confirm(*this, from);
  if (kind_ == Channel::control && !port_.taps_.empty()) copy_to_tap(false, from, datagram);
  owner_.receiver(kind_, datagram, redirected);
}

// What passes between servers may be the other party's.
void MediaChannel::copy_to_tap(bool sent, const Address& remote, std::string_view datagram) const {
  const auto tap = port_.taps_.find(owner_.user);
  if (tap == port_.taps_.end() || owner_.is_server) return;
  tap->second->take(
      {port_.clock_.wall(), sent, port_.socket().local(), remote, owner_.label, std::string(datagram)});
}

void SharedPort::use(std::unique_ptr<UdpSocket> socket) {
  family_ = socket->local().host.family();
  socket_ = std::move(socket);
}

void SharedPort::deliver(const Address& from, std::string_view datagram) {
  if (const auto known = by_peer_.find(from); known != by_peer_.end()) {
    return known->second->receive(from, datagram);
  }
  const auto owner = find_owner(from);
  if (owner) return (*owner)->receive(from, datagram);
  strays_&& owner.error() == DropReason::unknown_source ? hold(from, datagram) : tally_.drop(owner.error());
}

void SharedPort::hold(const Address& source, std::string_view datagram) {
  constexpr std::size_t most_held = 8;
  constexpr std::size_t largest_held = 1500;
  if (datagram.size() > largest_held) return tally_.drop(DropReason::unknown_source);
  strays_->push_back({source, clock_.now(), std::string(datagram)});
  if (strays_->size() <= most_held) return;
  strays_->pop_front();
  tally_.drop(DropReason::unknown_source);
}

bool SharedPort::can_reach(const Address& address) const {
  return address.port != 0 && !address.host.is_unspecified() && address.host.family() == family_;
}

void SharedPort::join(MediaChannel& channel) {
  channel.contested_ = std::any_of(channels_.begin(), channels_.end(), [&](const MediaChannel* other) {
    return other->declared_ == channel.declared_ && !other->contested_ &&
           other->owner_.user != channel.owner_.user;
  });
  channels_.push_back(&channel);
  // Packets that were ahead of this leg's SDP may have taught its address to another leg.
  const auto rival = by_peer_.find(*channel.declared_);
  if (rival != by_peer_.end() && rival->second->declared_ != channel.declared_) forget_peer(*rival->second);
}

void SharedPort::leave(MediaChannel& channel) {
  const auto recent = std::find_if(
      departures_.begin(), departures_.end(),
      [this](const Departure& departure) { return clock_.now() - departure.time < departure_memory; });
  departures_.erase(departures_.begin(), recent);
  departures_.push_back({channel.destination(), clock_.now()});

  forget_peer(channel);
  std::erase(channels_, &channel);
}

// The one leg that declared `source`; when none did, the one leg that may learn it.
Result<MediaChannel*, DropReason> SharedPort::find_owner(const Address& source) const {
  const auto only = [this](auto matches) -> Result<MediaChannel*, DropReason> {
    const auto first = std::find_if(channels_.begin(), channels_.end(), matches);
    if (first == channels_.end()) return tl::unexpected(DropReason::unknown_source);
    if (std::any_of(first + 1, channels_.end(), matches)) return tl::unexpected(DropReason::ambiguous_source);
    return *first;
  };
  const auto declarer =
      only([&](const MediaChannel* channel) { return channel->declared_ == source && !channel->contested_; });
  if (declarer || declarer.error() == DropReason::ambiguous_source || !may_teach(source)) return declarer;
  return only([&](const MediaChannel* channel) { return may_learn(*channel, source.host); });
}

// A leg that leads back to us is behind no NAT. If it could learn, its owner could feed a loop.
bool SharedPort::may_learn(const MediaChannel& channel, const Host& host) const {
  return !channel.peer_ && !channel.owner_.is_server &&
         (channel.declared_->host == host || channel.owner_.signalling_host == host) &&
         !own_.contains(*channel.declared_);
}

bool SharedPort::may_teach(const Address& source) const {
  const auto has_just_left = [&](const Departure& departure) {
    return departure.peer == source && clock_.now() - departure.time < departure_memory;
  };
  return can_reach(source) && !own_.contains(source) &&
         std::none_of(departures_.begin(), departures_.end(), has_just_left);
}

bool SharedPort::is_free_for(const MediaChannel& channel, const Address& address) const {
  const auto has_it = [&](const MediaChannel* other) {
    return other != &channel &&
           (other->peer_ == address || (other->declared_ == address && !other->contested_));
  };
  return can_reach(address) && !own_.contains(address) &&
         std::none_of(channels_.begin(), channels_.end(), has_it);
}

void SharedPort::confirm(MediaChannel& channel, const Address& peer) {
  forget_peer(channel);
  channel.peer_ = peer;
  by_peer_.emplace(peer, &channel);
}

void SharedPort::forget_peer(MediaChannel& channel) {
  if (channel.peer_) by_peer_.erase(*channel.peer_);
  channel.peer_.reset();
}

}  // namespace mcptt::server
