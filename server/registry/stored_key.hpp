#pragma once

#include <optional>

#include "db/binding.hpp"
#include "stack/protection/hop.hpp"

namespace mcptt::server {

// A CSK, and what came with it.
struct ClientKey {
  keys::SharedKey csk;
  std::string user;  // the MCPTT ID as the key message had it, from which the XML keys are derived
  protection::XmlProtection xml;
  std::uint64_t start = 0;  // of the server, when it was taken on

  bool is_new() const { return start == 0; }
};

// For the store: AES-256-GCM under a key that is derived from security.storage_key_file. It opens only for
// the binding that it was sealed for.
std::string seal_for_storage(const ClientKey& key, const db::Binding& binding, std::string_view storage_key);
std::optional<ClientKey> open_stored_key(const db::Binding& binding, std::string_view storage_key);

}  // namespace mcptt::server
