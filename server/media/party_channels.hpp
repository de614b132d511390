#pragma once

#include <array>

#include "server/media/call_description.hpp"
#include "server/media/shared_port.hpp"

namespace mcptt::server {

// One party's three channels, on the worker that has their ports.
class PartyChannels {
 public:
  PartyChannels(SocketGroup& sockets, MediaChannel::Receiver receiver)
      : owner_{.receiver = std::move(receiver)},
        channels_{{{sockets.rtp, Channel::rtp, owner_},
                   {sockets.rtcp, Channel::rtcp, owner_},
                   {sockets.control, Channel::control, owner_}}} {}

  // True when the control channel has moved.
  bool declare(const LegDescription& description) {
    owner_.user = description.party.id;
    owner_.signalling_host = description.signalling_host;
    owner_.cipher = description.cipher;
    owner_.is_server = description.is_server;
    (*this)[Channel::rtp].declare(description.rtp);
    (*this)[Channel::rtcp].declare(description.rtcp);
    return (*this)[Channel::control].declare(description.control);
  }

  void label(const std::string& call) { owner_.label = call; }

  MediaChannel& operator[](Channel channel) { return channels_.at(static_cast<std::size_t>(channel)); }

 private:
  MediaChannel::Owner owner_;
  std::array<MediaChannel, 3> channels_;
};

}  // namespace mcptt::server
