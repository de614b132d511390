#pragma once

#include <string>
#include <unordered_map>

#include "server/media/party_channels.hpp"

namespace mcptt::server {

// The ICE-lite agent of one worker (RFC 8445 2.5). It answers connectivity checks, and sends none.
class IceAgent {
 public:
  void set_credentials(PartyChannels& party, const std::string& fragment, std::string password);
  void forget(const PartyChannels& party);

  // False, with nothing sent, unless it is a check that is signed for a party on this port.
  bool answer(SharedPort& port, const Address& from, std::string_view datagram);

 private:
  struct Credentials {
    PartyChannels* party;
    std::string password;
  };

  std::unordered_map<std::string, Credentials> by_fragment_;
  std::unordered_map<const PartyChannels*, const std::string*> fragments_;  // the keys of by_fragment_
};

}  // namespace mcptt::server
