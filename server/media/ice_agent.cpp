#include "server/media/ice_agent.hpp"

#include "stack/media/stun.hpp"

namespace mcptt::server {

void IceAgent::set_credentials(PartyChannels& party, const std::string& fragment, std::string password) {
  forget(party);
  const auto [entry, added] = by_fragment_.try_emplace(fragment, Credentials{&party, std::move(password)});
  if (added) fragments_.emplace(&party, &entry->first);
}

void IceAgent::forget(const PartyChannels& party) {
  if (const auto entry = fragments_.extract(&party)) by_fragment_.erase(by_fragment_.find(*entry.mapped()));
}

// RFC 8445 7.3. A bad check gets no error response, since a forged source could aim that at anyone.
bool IceAgent::answer(SharedPort& port, const Address& from, std::string_view datagram) {
  const auto check = media::read_connectivity_check(datagram);
  const auto entry = check ? by_fragment_.find(std::string(check->fragment)) : by_fragment_.end();
  if (entry == by_fragment_.end() || !check->is_signed_with(entry->second.password)) return false;
  for (const Channel kind : {Channel::rtp, Channel::rtcp, Channel::control}) {
    MediaChannel& channel = (*entry->second.party)[kind];
    if (!channel.is_on(port)) continue;
    if (check->nominates) channel.nominate(from);
    port.socket().send(from, media::answer_connectivity_check(*check, from, entry->second.password));
    return true;
  }
  return false;
}

}  // namespace mcptt::server
