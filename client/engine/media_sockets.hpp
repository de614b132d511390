#pragma once

#include <array>
#include <memory>
#include <optional>

#include "client/engine/context.hpp"
#include "stack/bodies/sdp.hpp"

namespace mcptt::client {

// The three sockets of a call, or of a pre-established session and so of one call after another.
class MediaSockets {
 public:
  enum Channel : std::uint8_t { rtp, rtcp, control };

  class Listener {
   public:
    virtual void on_datagram(Channel channel, const Address& from, std::string_view datagram) = 0;

   protected:
    ~Listener() = default;
  };

  // What goes on from one call to the next, since to the server these sockets are one source.
  struct Source {
    std::uint32_t ssrc = 0;
    std::uint32_t floor_ssrc = 0;
    media::RtpHeader next;
    std::optional<Instant> spoken_until;
  };
  // The last call's talker, whose packets may still be on their way.
  struct Straggler {
    McpttId user;
    std::uint32_t ssrc = 0;
    Instant until;
  };

  static Result<std::shared_ptr<MediaSockets>> open(Context& context);
  explicit MediaSockets(Context& context);
  // Takes other ports. After an error the old ones stay.
  Result<> bind();

  Address local(Channel channel) const { return sockets_.at(channel)->local(); }
  const std::optional<Address>& peer(Channel channel) const { return peers_.at(channel); }
  void set_peers(const bodies::Sdp& remote);
  // With a CSK, all but speech goes as SRTCP.
  void send(Channel channel, std::string_view datagram);
  // Begins the keep-alives that open a NAT and show the server our ports (RFC 6263).
  void open_nat() { send_keep_alives(500ms); }

  // A session hears each datagram first. The newest call takes the place of any other.
  void set_session(Listener* session) { session_ = session; }
  void add_call(Listener& call) { call_ = &call; }
  void remove_call(const Listener& call) { call_ = call_ == &call ? nullptr : call_; }

  Source& source() { return source_; }
  const Source& source() const { return source_; }
  std::optional<Straggler>& straggler() { return straggler_; }

 private:
  bool bind(std::uint16_t first_port);
  void receive(Channel channel, const Address& from, std::string_view datagram);
  void send_keep_alives(Duration until_next);

  Context& context_;
  std::array<std::unique_ptr<UdpSocket>, 3> sockets_;
  std::array<std::optional<Address>, 3> peers_;
  Listener* session_ = nullptr;
  Listener* call_ = nullptr;
  Source source_;
  std::optional<Straggler> straggler_;
  Timer keep_alive_;
};

}  // namespace mcptt::client
