#pragma once

#include <map>

#include "tests/system/peer.hpp"

namespace mcptt::test {

// A UDP socket that keeps what it receives.
class MediaSocket {
 public:
  MediaSocket(Network& network, const Address& local);

  Address local() const { return socket_->local(); }
  void send(const Address& to, std::string_view datagram);
  std::vector<std::string> take_all() { return std::exchange(received_, {}); }

 private:
  Network& network_;
  std::vector<std::string> received_;
  std::unique_ptr<UdpSocket> socket_;
};

// The three ports of one end, as its SDP names them.
struct MediaAddresses {
  Address rtp;
  Address rtcp;
  Address control;

  bool operator==(const MediaAddresses&) const = default;
};
MediaAddresses media_addresses_in(const Sip& message);
// What follows `start` on the first line that begins with it; empty when none does.
std::string line_after(const Sip& message, std::string_view start);

// An RTCP APP packet (TS 24.380 8.1).
struct ControlPacket {
  using Fields = std::map<unsigned, std::string>;

  explicit ControlPacket(std::string_view datagram);
  // The URI in field 1.
  std::string call() const { return fields.at(1).substr(1); }

  std::string kind;  // "Connect", "Disconnect", "Granted", "Taken", "Idle" or "other"
  bool wants_ack = false;
  unsigned ssrc = 0;
  Fields fields;
};

// A client's three sockets, from `first` upwards.
class HandsetMedia {
 public:
  HandsetMedia(Network& network, const Address& first);

  std::string sdp(std::string_view floor = "mc_queueing;mc_priority=5") const;

  void acknowledge(unsigned reason_code = 0);
  void press();
  // Sends one RTP packet, unlike any before it, and gives it.
  std::string speak();
  // Removes the oldest control packet of that kind. Throws when there is none.
  ControlPacket take(std::string_view kind);
  // Removes all control packets, and gives their kinds.
  std::vector<std::string> take_all();
  // Likewise, but counts those of one kind.
  std::size_t count(std::string_view kind);

  MediaSocket rtp;
  MediaSocket rtcp;
  MediaSocket control;
  MediaAddresses server;

 private:
  void collect();

  std::vector<ControlPacket> inbox_;
  unsigned sequence_ = 0;
};

inline const std::string private_call = "<session-type>private</session-type>";

// A list entry of TS 24.379 11.1.1.2.2.1 step 8, before XML escaping. Each of `headers` ends in "&".
std::string entry_for(std::string_view callee, std::string_view headers = {},
                      const Part& body = info_part(private_call));
std::string escaped(std::string_view text);
Part list_of_entries(const std::vector<std::string>& entries);

// Another vendor's client. What it sends is written from the clauses, with none of the product's writers.
class Handset {
 public:
  Handset(Network& network, Peer& peer) : sip(peer), media(network, {peer.local().host, 40000}) {}

  // 8.2.1
  std::string write_open(const std::string& sdp, std::string_view headers = {}, std::string_view uri = {});
  // Each gives the final response, which has been acknowledged. A session that opens becomes the one in use.
  const Sip& open(const std::string& sdp, std::string_view headers = {}, std::string_view uri = {});
  const Sip& open() { return open(media.sdp()); }
  const Sip& in_session(std::string_view method, const std::string& sdp = {}, std::string_view headers = {});
  void use(const Sip& success);
  const Sip& session() const { return *session_; }
  std::string session_uri() const { return session_->message.contact.value().uri; }
  std::string target_dialog() const;

  // 11.1.1.2.2.1. `reference` is Refer-To, and any Content-ID.
  std::string write_refer(
      const Part& body, std::string_view reference = "Refer-To: <cid:list@ue>\r\nContent-ID: <list@ue>\r\n");
  const Sip& refer(const std::string& entry) { return sip.ask(write_refer(list_of_entries({entry}))); }
  const Sip& call(std::string_view callee, std::string_view headers = {}) {
    return refer(entry_for(callee, headers));
  }
  // 6.2.5.2
  std::string write_leave(std::string_view refer_to);
  const Sip& leave(const std::string& call) { return sip.ask(write_leave("<" + call + ";method=BYE>")); }

  // Takes the Connect and acknowledges it.
  ControlPacket accept_connect();
  ControlPacket accept_disconnect();
  // Answers 200 with the session's SDP, and takes the ACK.
  const Sip& answer(const Sip& invite);

  Peer& sip;
  HandsetMedia media;

 private:
  const Sip* session_ = nullptr;
};

}  // namespace mcptt::test
