#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

// The octets of a MIKEY-SAKKE I_MESSAGE (RFC 3830 6, RFC 6043 6.6, RFC 6509 4).
namespace mcptt::keys {

// It points into the octets that it was read from, or is to be written from.
struct MikeyMessage {
  struct Party {
    std::string_view name;  // a URI, or when hidden a UID
    bool hidden = false;
    std::string_view kms;
  };

  std::uint32_t key_id = 0;
  std::uint64_t timestamp = 0;  // NTP
  std::string_view rand;
  Party initiator;
  Party responder;
  std::string_view encapsulated;
};

struct SignedMikeyMessage {
  MikeyMessage content;
  std::string_view signed_octets;
  std::string_view signature;
};

// Crypto sessions, security policies and extensions are skipped: the default profile is the only one in use.
Result<SignedMikeyMessage> read_mikey(std::string_view octets);

// The octets to be signed, which the signature then follows. It fails when a name is empty or too long.
Result<std::string> write_unsigned_mikey(const MikeyMessage& message);

}  // namespace mcptt::keys
