#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "server/media/call_description.hpp"
#include "server/media/control_tap.hpp"
#include "server/media/worker_tally.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::server {

class SharedPort;

// The addresses of all our media sockets. It does not change once the workers run.
using OwnMediaAddresses = std::unordered_set<Address>;

enum class Channel : std::uint8_t { rtp, rtcp, control };

// One leg's use of one port.
class MediaChannel {
 public:
  // `redirected` says that this datagram changed where the channel sends to.
  using Receiver = std::function<void(Channel channel, std::string_view datagram, bool redirected)>;
  // What a party's channels share.
  struct Owner {
    McpttId user;
    std::optional<Host> signalling_host;
    Receiver receiver;
    std::shared_ptr<protection::ControlCipher> cipher;
    bool is_server = false;
    std::string label;  // for a ControlTap
  };

  MediaChannel(SharedPort& port, Channel kind, const Owner& owner)
      : port_(port), owner_(owner), kind_(kind) {}
  MediaChannel(const MediaChannel&) = delete;
  MediaChannel& operator=(const MediaChannel&) = delete;
  ~MediaChannel();

  // Takes the address from the SDP; one that cannot be sent to closes the channel. True when it is another
  // than before, and then what was learnt is forgotten.
  bool declare(std::optional<Address> address);
  // The party has proved, by ICE, that it is at this address. One that is another leg's is not taken.
  void nominate(const Address& address);
  // False when the channel is closed.
  bool send(std::string_view datagram);
  // Receives what its port has held from the declared address.
  void catch_up(Instant since);
  bool is_on(const SharedPort& port) const { return &port == &port_; }

 private:
  friend class SharedPort;

  void receive(const Address& from, std::string_view datagram);
  // Only what has passed its checks tells where the party is.
  void accept(const Address& from, std::string_view datagram);
  void copy_to_tap(bool sent, const Address& remote, std::string_view datagram) const;
  const Address& destination() const { return peer_ ? *peer_ : *declared_; }

  SharedPort& port_;
  const Owner& owner_;
  Channel kind_;
  // Another user's leg on this port declared the same address first. This one may only learn its peer.
  bool contested_ = false;
  std::optional<Address> declared_;  // nothing while closed
  std::optional<Address> peer_;      // confirmed by a packet: the declared address, or a learnt one
};

// A socket that any number of legs use at once. It decides whose each datagram is.
class SharedPort {
 public:
  SharedPort(const Clock& clock, const OwnMediaAddresses& own, WorkerTally& tally, const ControlTaps& taps)
      : clock_(clock), own_(own), tally_(tally), taps_(taps) {}

  void use(std::unique_ptr<UdpSocket> socket);
  UdpSocket& socket() const { return *socket_; }
  // Only for a well-formed datagram, because it may teach a leg its peer.
  void deliver(const Address& from, std::string_view datagram);
  // From now on, the last few datagrams that are nobody's wait for a leg that may yet declare their source.
  void hold_strays() { strays_ = std::make_unique<std::deque<Stray>>(); }

 private:
  friend class MediaChannel;
  struct Departure {
    Address peer;
    Instant time;
  };
  struct Stray {
    Address source;
    Instant time;
    std::string datagram;
  };

  void hold(const Address& source, std::string_view datagram);
  bool can_reach(const Address& address) const;
  void join(MediaChannel& channel);
  void leave(MediaChannel& channel);
  Result<MediaChannel*, DropReason> find_owner(const Address& source) const;
  bool may_learn(const MediaChannel& channel, const Host& host) const;
  bool may_teach(const Address& source) const;
  bool is_free_for(const MediaChannel& channel, const Address& address) const;
  void confirm(MediaChannel& channel, const Address& peer);
  void forget_peer(MediaChannel& channel);

  const Clock& clock_;
  const OwnMediaAddresses& own_;
  WorkerTally& tally_;
  const ControlTaps& taps_;
  std::unique_ptr<UdpSocket> socket_;
  Family family_ = Family::v4;
  std::vector<MediaChannel*> channels_;
  std::unordered_map<Address, MediaChannel*> by_peer_;
  std::vector<Departure> departures_;  // oldest first
  std::unique_ptr<std::deque<Stray>> strays_;
};

struct SocketGroup {
  SocketGroup(const Clock& clock, const OwnMediaAddresses& own, WorkerTally& tally, const ControlTaps& taps)
      : rtp(clock, own, tally, taps), rtcp(clock, own, tally, taps), control(clock, own, tally, taps) {}

  SharedPort rtp;
  SharedPort rtcp;
  SharedPort control;
};

}  // namespace mcptt::server
