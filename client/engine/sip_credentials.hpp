#pragma once

#include <map>
#include <set>

#include "client/engine/digest.hpp"
#include "client/engine/settings.hpp"
#include "stack/base/random.hpp"
#include "stack/sip/refusal.hpp"
#include "stack/sip/writer.hpp"

namespace mcptt::client {

// The registrar's domain: behind a core that of the public identity, otherwise the service's.
std::string_view registrar_domain(const Settings& settings);

// RFC 3261 22.2 and 22.3: which challenges are answered, and which answers later requests carry unasked.
class SipCredentials {
 public:
  struct Challenger {
    bool proxy = false;
    std::string realm;
    auto operator<=>(const Challenger&) const = default;
  };
  // What one request has been through.
  struct Tries {
    std::set<Challenger> answered;
    unsigned count = 0;
  };

  SipCredentials(const Settings& settings, Random& random) : settings_(settings), random_(random) {}

  bool has_password() const { return settings_.sip_account && !settings_.sip_account->password.empty(); }
  sip::Request sign(sip::Request request, const Tries& tries);
  // True when the request is to be signed and sent again.
  bool takes_challenge(const sip::Message& response, Tries& tries);
  // Of a failure, with a cause if that was a challenge.
  sip::Refusal refusal_in(const sip::Message& response) const;

 private:
  struct Nonce {
    DigestChallenge challenge;
    std::uint32_t uses = 0;
  };

  std::map<Challenger, DigestChallenge> challenges_in(const sip::Message& response) const;

  const Settings& settings_;
  Random& random_;
  std::map<Challenger, Nonce> nonces_;
  std::set<std::string> registration_realms_;
};

}  // namespace mcptt::client
