#include "client/engine/client_keys.hpp"

#include <utility>

#include "stack/protection/key_management.hpp"

namespace mcptt::client {

ClientKeys::ClientKeys(Loop& loop, const Settings& settings, std::function<void(Event)> tell)
    : loop_(loop),
      settings_(settings),
      tell_(std::move(tell)),
      terms_(std::make_shared<protection::HopTerms>()) {
  if (!settings.security) return;
  keeper_.emplace(loop, settings.security->keys, [this](const Result<>& outcome) { on_fetched(outcome); });
  if (!settings.security->uri_domain.empty()) terms_->uri_domain = settings.security->uri_domain;
  // Until the first upload, what is sent goes under a key that nobody has, and not in clear.
  if (!settings.security->server_identity.empty()) hop_ = new_hop({.key = keys::Secret::random(16)});
}

void ClientKeys::when_ready(std::function<void()> action) {
  if (!keeper_ || has_keys()) return action();
  waiting_ = std::move(action);
  keeper_->fetch();
}

// A client that needs no CSK can be called, in clear, while the KMS is down.
void ClientKeys::on_fetched(const Result<>& outcome) {
  if (!outcome) tell_(KeysUnavailable{outcome.error().message});
  if (waiting_ && (has_keys() || !hop_)) std::exchange(waiting_, nullptr)();
}

ClientKeys::Upload ClientKeys::new_upload() {
  auto sealed = seal(keys::Purpose::client_server, settings_.security->server_identity).value();
  hop_->add(sealed.key, settings_.user.str());
  auto protection = new_hop(sealed.key);
  return {std::move(sealed), std::move(protection)};
}

Result<bool> ClientKeys::encrypts(std::optional<bool> asked) const {
  if (requires_encryption() && asked == false) return fail("this client requires encryption");
  const bool permitted =
      !settings_.profile || settings_.profile->allows(policy::Permission::media_protection);
  if (!requires_encryption() && asked != true) {
    return !asked && has_keys() && permitted && settings_.security->encryption == Encryption::preferred;
  }
  if (!permitted) return fail("the user profile allows no encrypted calls");
  if (!has_keys()) return fail("an encrypted call needs keys from the KMS, and there are none for now");
  return true;
}

Result<keys::SealedKey> ClientKeys::new_call_key(const McpttId& peer) const {
  return seal(keys::Purpose::private_call, peer.str());
}

// TS 24.379 11.1.1.2.1.2 step 4, and 11.1.1.2.1.1 step 2 on a 200
sip::Decided<std::pair<keys::SharedKey, McpttId>> ClientKeys::open_call_key(std::string_view key_management,
                                                                            const McpttId& peer) {
  const auto refuse = [&](const std::string& reason) { return refuse_call_key(peer, reason); };
  const auto message = protection::mikey_in(key_management);
  if (!message) return refuse("there is no MIKEY message");
  if (!keeper_ || !keeper_->ring()) return refuse("this client has no keys from the KMS");
  const WallTime now = loop_.clock().wall();
  auto opened = keys::open_key(*keeper_->ring(), keys::Purpose::private_call, *message, now,
                               peer.empty() ? std::nullopt : std::optional<std::string_view>(peer.str()));
  if (!opened) return refuse(opened.error().reason);
  const auto& signer = opened->initiator;
  const auto maker = peer.empty() ? McpttId::parse(signer.uri) : peer;
  if (!maker || !signer.is(maker->str())) return refuse("nothing tells who signed it");
  if (accepted_.has_seen(opened->key)) return refuse("it has been used before");
  accepted_.note(opened->key, now);
  return std::pair(std::move(opened->key), *maker);
}

tl::unexpected<sip::Refusal> ClientKeys::refuse_call_key(const McpttId& peer, const std::string& reason) {
  ++refused_.keys;
  tell_(KeyRefused{peer, reason});
  return sip::refuse(sip::Warning::key_not_authentic, reason);
}

Refused ClientKeys::all_refused() const {
  Refused all = refused_;
  all.bodies = terms_->bad_signatures + terms_->undecryptable;
  return all;
}

Result<keys::SealedKey> ClientKeys::seal(keys::Purpose purpose, std::string_view responder) const {
  if (!keeper_ || !keeper_->ring()) return fail("this client has no keys from the KMS");
  return keys::seal_new_key(
      *keeper_->ring(), purpose, responder, loop_.clock().wall(),
      settings_.security->hide_identities ? keys::Identities::hidden : keys::Identities::clear);
}

protection::XmlProtection ClientKeys::xml_protection() const {
  return {settings_.security->encrypt_xml, settings_.security->sign_xml};
}

std::shared_ptr<protection::Hop> ClientKeys::new_hop(const keys::SharedKey& csk) const {
  auto hop = std::make_shared<protection::Hop>(terms_, protection::IndexRange::of_client());
  hop->add(csk, settings_.user.str());
  hop->use(csk, xml_protection());
  return hop;
}

}  // namespace mcptt::client
