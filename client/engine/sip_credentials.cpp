#include "client/engine/sip_credentials.hpp"

#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

constexpr unsigned most_tries = 4;  // a proxy and the registrar, each with a nonce that has gone stale
constexpr std::size_t most_challengers = 4;

bool is_challenge(const sip::Message& response) { return response.status == 401 || response.status == 407; }

}  // namespace

std::string_view registrar_domain(const Settings& settings) {
  const std::string_view own = cut(settings.identity.str(), '@').second;
  if (settings.sip_account && !own.empty()) return own;
  const std::string_view psi = settings.psi.str();
  return cut(psi, psi.find('@') == std::string_view::npos ? ':' : '@').second;
}

sip::Request SipCredentials::sign(sip::Request request, const Tries& tries) {
  if (!settings_.sip_account) return request;
  const SipAccount& account = *settings_.sip_account;
  const bool registers = request.method == sip::Method::register_;
  bool introduced = false;
  for (auto& [challenger, nonce] : nonces_) {
    if (!challenger.proxy && !registers && !tries.answered.contains(challenger)) continue;
    const std::string cnonce = random_.token();
    request.draft.add(
        challenger.proxy ? "Proxy-Authorization" : "Authorization",
        digest_answer(nonce.challenge, {account.user, account.password, to_string(request.method),
                                        request.uri, cnonce, ++nonce.uses}));
    introduced = introduced || !challenger.proxy;
  }
  if (registers && !introduced)
    request.draft.add("Authorization",
                      digest_introduction(account.user, registrar_domain(settings_), request.uri));
  return request;
}

bool SipCredentials::takes_challenge(const sip::Message& response, Tries& tries) {
  if (!is_challenge(response) || !has_password() || ++tries.count > most_tries) return false;
  const auto challenges = challenges_in(response);
  if (nonces_.size() + challenges.size() > 2 * most_challengers) nonces_.clear();
  if (registration_realms_.size() > 2 * most_challengers) registration_realms_.clear();
  for (const auto& [challenger, challenge] : challenges) {
    // Asked again for what we have just given: the password is wrong, and more tries might lock the account.
    if (!tries.answered.insert(challenger).second && !challenge.stale) {
      nonces_.erase(challenger);
      return false;
    }
    Nonce& nonce = nonces_[challenger];
    nonce = {challenge, nonce.challenge.nonce == challenge.nonce ? nonce.uses : 0};
    if (response.method == sip::Method::register_) registration_realms_.insert(challenger.realm);
  }
  return !challenges.empty();
}

// RFC 8760 2.4: of each realm's challenges, the topmost that we can answer. Any far end can challenge a
// request other than REGISTER, and guess the password from the answer, so only the core's realms get one.
auto SipCredentials::challenges_in(const sip::Message& response) const
    -> std::map<Challenger, DigestChallenge> {
  std::map<Challenger, DigestChallenge> found;
  for (const auto& header : response.headers) {
    const bool proxy = header.is("Proxy-Authenticate");
    if ((!proxy && !header.is("WWW-Authenticate")) || found.size() == most_challengers) continue;
    const auto challenge = DigestChallenge::parse(header.value);
    if (challenge &&
        (response.method == sip::Method::register_ || registration_realms_.contains(challenge->realm) ||
         challenge->realm == registrar_domain(settings_))) {
      found.emplace(Challenger{proxy, challenge->realm}, *challenge);
    }
  }
  return found;
}

sip::Refusal SipCredentials::refusal_in(const sip::Message& response) const {
  sip::Refusal refusal = sip::read_refusal(response);
  if (!is_challenge(response)) return refusal;
  if (!has_password()) {
    refusal.cause = "a SIP password is needed";
  } else if (challenges_in(response).empty()) {
    refusal.cause = "no challenge has a scheme, algorithm and realm that this client answers";
  } else {
    refusal.cause = "the SIP password of " + settings_.sip_account->user + " is not accepted";
  }
  return refusal;
}

}  // namespace mcptt::client
