#pragma once

#include "server/registry/core_registrations.hpp"
#include "server/registry/key_uploads.hpp"
#include "server/registry/registration_watches.hpp"
#include "stack/bodies/body.hpp"
#include "stack/security/token_verifier.hpp"

namespace mcptt::server {

// TS 24.379 7.3: a valid access token binds its user to the device that presented it.
class ServiceAuthorisation {
 public:
  ServiceAuthorisation(const Registry& registry, security::TokenVerifier verifier, keys::KeySource key_source,
                       std::vector<Loop*> key_workers);

  // A REGISTER, or a PUBLISH of the poc-settings event.
  static bool takes(const sip::Message& request);
  void on_request(sip::IncomingRequest request);

  KeyUploads& uploads() { return uploads_; }
  const KeyUploads& uploads() const { return uploads_; }
  void replace_verifier(security::TokenVerifier verifier) { verifier_ = std::move(verifier); }
  void replace_token_keys(std::vector<security::TokenKey> keys) { verifier_.replace_keys(std::move(keys)); }
  void on_unknown_token_key(std::function<void()> action) { on_unknown_token_key_ = std::move(action); }

  std::uint64_t failures() const { return failures_; }

 private:
  struct Registration;
  using Key = std::optional<ClientKey>;  // that came with the request

  void on_readable(sip::IncomingRequest request, sip::Decided<Key> key);
  // 7.3.2, from the client or from the S-CSCF. In register.cpp.
  void on_register(sip::IncomingRequest request, bodies::Body body, const Key& key);
  // 7.3.3 to 7.3.5. In publish.cpp.
  void on_publish(sip::IncomingRequest request, const bodies::Body& body, const Key& key);
  void refuse(sip::IncomingRequest& request, const sip::Refusal& refusal);

  // The device's binding, new or renewed, for the procedure to complete and store. Nothing when the request
  // has been refused.
  std::optional<Binding> authorise(sip::IncomingRequest& request, const bodies::McpttInfo& info,
                                   const std::optional<PublicIdentity>& identity, const Key& key);
  sip::Decided<Binding> check(const sip::IncomingRequest& request, const bodies::McpttInfo& info,
                              const std::optional<PublicIdentity>& identity, const Key& key);
  sip::Decided<> check_key(const sip::IncomingRequest& request, const Key& key, Binding& device);
  sip::Decided<> make_room(const policy::Profile& user, const Binding& joining);
  void accept(sip::IncomingRequest request, sip::Draft answer, Binding binding);

  sip::Decided<Registration> read_registration(const sip::Message& request, bodies::Body body) const;
  void renew_registration(sip::IncomingRequest request, const Registration& registration);
  sip::Decided<const Binding*> publisher(const sip::IncomingRequest& request, const bodies::Body& body) const;

  const Registry& registry_;
  security::TokenVerifier verifier_;
  std::function<void()> on_unknown_token_key_;
  CoreRegistrations core_registrations_;
  RegistrationWatches watches_;
  KeyUploads uploads_;
  std::uint64_t failures_ = 0;
};

}  // namespace mcptt::server
