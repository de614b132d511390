#pragma once

#include "client/engine/events.hpp"
#include "client/engine/settings.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/keys/replay_guard.hpp"
#include "stack/protection/hop.hpp"

namespace mcptt::client {

// The user's keys from the KMS, and what the client does with them (TS 33.180 5.2, 5.4 and 7.2).
class ClientKeys {
 public:
  // A new CSK on its way to the server.
  struct Upload {
    keys::SealedKey sealed;
    std::shared_ptr<protection::Hop> protection;  // for the request that carries it
  };

  ClientKeys(Loop& loop, const Settings& settings, std::function<void(Event)> tell);

  // Runs `action`, in place of any that waits, once service authorisation can begin: at once, or after a
  // fetch.
  void when_ready(std::function<void()> action);
  void stop_waiting() { waiting_ = nullptr; }
  bool has_keys() const {
    return keeper_ && keeper_->ring() && keeper_->ring()->covers(loop_.clock().wall());
  }

  // Null for a client that uploads no CSK.
  const std::shared_ptr<protection::Hop>& hop() const { return hop_; }
  // For such a client, when it is ready.
  Upload new_upload();
  void on_uploaded(const keys::SharedKey& csk) { hop_->use(csk, xml_protection()); }

  // Whether a call that we place now is to be encrypted.
  Result<bool> encrypts(std::optional<bool> asked) const;
  bool requires_encryption() const {
    return settings_.security && settings_.security->encryption == Encryption::required;
  }
  Result<keys::SealedKey> new_call_key(const McpttId& peer) const;
  // Any failure is 488 with 136. It gives the key, and who made it: `peer`, unless that is empty.
  sip::Decided<std::pair<keys::SharedKey, McpttId>> open_call_key(std::string_view key_management,
                                                                  const McpttId& peer);
  // Counts it and tells the user.
  tl::unexpected<sip::Refusal> refuse_call_key(const McpttId& peer, const std::string& reason);

  Refused& refused() { return refused_; }
  Refused all_refused() const;

 private:
  void on_fetched(const Result<>& outcome);
  Result<keys::SealedKey> seal(keys::Purpose purpose, std::string_view responder) const;
  protection::XmlProtection xml_protection() const;
  std::shared_ptr<protection::Hop> new_hop(const keys::SharedKey& csk) const;

  Loop& loop_;
  const Settings& settings_;
  std::function<void(Event)> tell_;
  std::optional<keys::KeyKeeper> keeper_;
  std::function<void()> waiting_;
  std::shared_ptr<protection::HopTerms> terms_;
  std::shared_ptr<protection::Hop> hop_;
  keys::ReplayGuard accepted_;
  Refused refused_;
};

}  // namespace mcptt::client
