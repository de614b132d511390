#pragma once

#include <gtest/gtest.h>

#include "server/media/media_plane.hpp"
#include "stack/media/rtcp.hpp"
#include "stack/media/rtp.hpp"
#include "tests/simulation/network.hpp"
#include "tests/stack/media/floor_transcript.hpp"

namespace mcptt::test {

inline Address address_of(std::string_view text) { return Address::parse(text).value(); }

// A client's socket, which notes what it receives: the payload of RTP, or the name of a floor message.
class PeerSocket {
 public:
  PeerSocket(Loop& loop, const Address& address)
      : socket_(loop.open_udp(
                        address,
                        [this](const Address& /*from*/, std::string_view datagram) { note(datagram); }, 0)
                    .value()) {}

  Address address() const { return socket_->local(); }
  void send(const Address& to, std::string_view datagram) { socket_->send(to, datagram); }
  std::string heard() { return heard_.take(); }
  const std::string& last() const { return last_; }

 private:
  void note(std::string_view datagram) {
    last_ = datagram;
    const auto rtp = media::read_rtp(datagram);
    const auto messages = media::read_floor_messages(datagram);
    heard_.add(rtp ? std::string(rtp->payload) : messages.empty() ? "RTCP" : summary(messages[0]));
  }

  std::unique_ptr<UdpSocket> socket_;
  Transcript heard_;
  std::string last_;
};

struct MediaPeer {
  MediaPeer(Loop& loop, std::string_view address)
      : rtp(loop, address_of(address)),
        rtcp(loop, server::rtcp_beside(rtp.address())),
        control(loop, server::control_beside(rtp.address())),
        sdp{.rtp = rtp.address(), .rtcp = rtcp.address(), .control = control.address()} {}

  // Its SDP now names a private host, and its sockets stand for the NAT's.
  void hide_behind_nat() {
    sdp.signalling_host = rtp.address().host;
    sdp.rtp.host = sdp.rtcp.host = sdp.control->host = Host::parse("10.0.0.5").value();
  }

  PeerSocket rtp;
  PeerSocket rtcp;
  PeerSocket control;
  server::LegDescription sdp;
};

class MediaPlaneFixture : public testing::Test {
 protected:
  struct Call {
    server::MediaCall media;
    server::PortGroup caller;
    server::PortGroup callee;
  };

  void open(std::size_t groups, const std::vector<Loop*>& workers = {}) {
    ports.groups_per_address = groups;
    plane = server::MediaPlane::open(signalling, workers, ports).value();
  }

  Call connect(const MediaPeer& caller, const MediaPeer& callee) {
    auto media = plane->new_call();
    auto caller_ports = media.reserve(caller.sdp.rtp.host.family()).value();
    auto callee_ports = media.reserve(callee.sdp.rtp.host.family()).value();
    media.start(caller_ports, callee_ports, {{caller.sdp, callee.sdp}, floor, true}, inactive);
    network.settle();
    return {std::move(media), std::move(caller_ports), std::move(callee_ports)};
  }

  void send(PeerSocket& from, const Address& to, std::string_view datagram) {
    from.send(to, datagram);
    network.settle();
  }
  void say(MediaPeer& peer, const server::PortGroup& to, std::string_view words) {
    send(peer.rtp, to.rtp(), media::write_rtp({.payload_type = 96}, words));
  }
  void signal(MediaPeer& peer, const server::PortGroup& to, media::FloorMessageType type) {
    send(peer.control, to.control(), media::write_floor_message({.type = type}));
  }
  void keep_alive(MediaPeer& peer, const server::PortGroup& to) {
    send(peer.rtp, to.rtp(), report);
    send(peer.control, to.control(), report);
    send(peer.rtcp, to.rtcp(), report);
  }
  std::uint64_t dropped(server::DropReason reason) const { return plane->counters().dropped(reason); }

  const std::string report = media::write_receiver_report(1, "peer");
  Network network;
  Loop& signalling = network.add_host();
  Loop& outside = network.add_host();
  server::MediaPorts ports{
      .addresses = {Host::parse("192.0.2.1").value()}, .first_port = 20000, .last_port = 20099};
  std::optional<media::FloorSettings> floor;
  std::function<void()> inactive;
  std::unique_ptr<server::MediaPlane> plane;
  MediaPeer alice{outside, "198.51.100.1:4000"};
  MediaPeer bob{outside, "198.51.100.2:4000"};
};

}  // namespace mcptt::test
