#pragma once

#include "tests/system/system.hpp"

namespace mcptt::test {

using Lines = std::vector<std::string>;
using Milliseconds = std::vector<std::int64_t>;

// The message with another value in its first header of that name, or without that header.
inline std::string with_header(std::string text, const std::string& name, const std::string& value) {
  const auto start = text.find("\r\n" + name + ": ") + 2;
  if (start < 2) throw std::invalid_argument("the message has no " + name);
  return text.replace(start, text.find('\n', start) + 1 - start,
                      value.empty() ? "" : name + ": " + value + "\r\n");
}
inline std::string without_header(std::string text, const std::string& name) {
  return with_header(std::move(text), name, "");
}

inline Lines values(const Sip& sip, std::string_view header) {
  const auto tokens = sip.message.tokens(header);
  return {tokens.begin(), tokens.end()};
}

inline bodies::Direction direction_in(const Sip& sip) {
  return sip.body().sdp.value().speech.value().direction;
}

// A server on which only SIP ends a call.
class SipSystem : public System {
 public:
  SipSystem() { server.configure_service("<private-call><hang-time>PT10H</hang-time></private-call>"); }

  // Lets the transactions so far run out, and starts the record of packets afresh.
  void start_watching() {
    network.advance(40s);
    network.forget_packets();
    watching_since_ = network.clock().now();
  }

  // When messages of that kind were sent to the peer, since start_watching().
  Milliseconds times(const Peer& peer, std::string_view kind) const {
    Milliseconds found;
    for (const auto& packet : network.packets()) {
      if (packet.to.host == peer.local().host &&
          Sip(packet.bytes, packet.protocol, packet.from).kind() == kind)
        found.push_back((packet.time - watching_since_) / 1ms);
    }
    return found;
  }

  // The status line that the text draws, less the version; "nothing" when it draws none.
  std::string status_after(Peer& peer, const std::string& text) {
    network.forget_packets();
    peer.send(text);
    std::string status = "nothing";
    for (const auto& [time, protocol, from, to, bytes, lost, dscp] : network.packets()) {
      if (to.host == peer.local().host && bytes.starts_with("SIP/2.0 "))
        status = bytes.substr(8, bytes.find('\r') - 8);
    }
    return status;
  }

  std::size_t calls() { return server.node().table_sizes().calls; }
  std::size_t transactions() { return server.node().table_sizes().transactions; }
  std::size_t connections() { return server.node().endpoint().transport().connections(); }
  const sip::Endpoint::Counters& counters() { return server.node().endpoint().counters(); }

 private:
  Instant watching_since_;
};

// Two scripted clients that reach the server directly, by UDP.
class Standalone : public SipSystem {
 public:
  Standalone() { start_watching(); }

  Peer& alice = add_scripted_user("alice");
  Peer& bob = add_scripted_user("bob");
};

// Alice's requests come from a host of their own. Requests for bob go to the next hop, `core`.
class BehindCore : public SipSystem {
 public:
  explicit BehindCore(std::string_view next_hop = "sip:192.0.2.200;transport=udp",
                      Protocol core_speaks = Protocol::udp)
      : core(add_core(next_hop, core_speaks)) {
    add_scripted_user("bob");
    start_watching();
  }

  Peer& core;
  Peer& alice = add_scripted_user("alice");

 private:
  Peer& add_core(std::string_view next_hop, Protocol protocol) {
    server.put_behind_core();
    server.settings.ims->next_hop = NextHop::parse(next_hop);
    return add_peer(address("192.0.2.200:5060"), protocol);
  }
};

}  // namespace mcptt::test
