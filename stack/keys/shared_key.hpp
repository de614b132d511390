#pragma once

#include <cstdint>
#include <string>

#include "stack/keys/secret.hpp"

namespace mcptt::keys {

// The top four bits of a key's ID.
enum class Purpose : std::uint8_t { private_call = 1, client_server = 2 };

// A PCK or a CSK.
struct SharedKey {
  std::uint32_t id = 0;
  Secret key;        // 16 octets
  std::string rand;  // of the message that carried it
};

}  // namespace mcptt::keys
