#pragma once

#include <map>

#include "server/registry/access.hpp"
#include "server/registry/stored_key.hpp"
#include "stack/keys/replay_guard.hpp"

namespace mcptt::server {

// The CSK of each device that has uploaded one, and so the protection of its hop (TS 33.180 5.4 and 9).
class ClientKeys {
 public:
  using Hop = std::shared_ptr<protection::Hop>;

  // `start` counts the times that a server has started on this database.
  ClientKeys(const config::Settings& settings, Clock& clock, Bindings& bindings, const Access& access,
             std::uint64_t start);

  // Opens the keys of the stored bindings.
  Result<> restore();
  // What the service configuration demands of every client.
  void demand(protection::XmlProtection xml) { terms_->demanded = xml; }

  // Null for a device without a CSK.
  Hop of(const Binding& device) const;
  std::shared_ptr<protection::ControlCipher> control_of(const Binding& device) const;
  bool can_serve(const Binding& device) const {
    return device.sealed_key.empty() ? !terms_->demanded.any() : of(device) != nullptr;
  }
  // For a request outside any dialog. Null when there is nothing to check.
  Hop of_sender(const sip::IncomingRequest& request);
  Hop of_client_without_key() const { return terms_->demanded.any() ? keyless_ : nullptr; }
  // The CSK with that ID, if one of the sender's devices has it in use.
  std::optional<ClientKey> held_by_sender(const sip::IncomingRequest& request, std::uint32_t key_id) const;

  // For the request that brings a key, while nothing is stored yet.
  Hop on_trial(const ClientKey& key) const;
  bool is_replay(const ClientKey& key, const Binding& device) const;
  // Gives the key to a device whose binding is about to be put.
  void adopt(ClientKey key, Binding& device);
  // For a binding that another node has stored, before it is mirrored. One whose key is of no use here is not
  // served.
  void follow(const Binding& device);

  const protection::HopTerms& terms() const { return *terms_; }
  std::size_t size() const { return hops_.size(); }

 private:
  std::optional<ClientKey> key_of(const Binding& device) const;
  Hop new_hop() const;
  bool has_indexes_for(const ClientKey& key) const;
  void install(const ClientKey& key, const Binding& device);
  void forget_gone_devices(const McpttId& user);

  const config::Settings& settings_;
  Clock& clock_;
  Bindings& bindings_;
  const Access& access_;
  std::uint64_t start_;
  std::shared_ptr<protection::HopTerms> terms_;
  Hop keyless_;
  std::map<std::pair<McpttId, ClientId>, Hop> hops_;
  keys::ReplayGuard accepted_;
};

}  // namespace mcptt::server
