#pragma once

#include <cstdint>

#include "stack/keys/eccsi.hpp"

// The numbers that RFC 3830, 6043 and 6509 and TS 33.180 annex E assign.
namespace mcptt::keys::mikey {

enum class Payload : std::uint8_t {
  signature = 4,
  timestamp = 5,
  policy = 10,
  rand = 11,
  identity = 14,
  extension = 21,
  sakke = 26
};

enum class Role : std::uint8_t {
  initiator = 1,
  responder = 2,
  initiator_kms = 6,
  responder_kms = 7,
  hidden_initiator = 8,
  hidden_responder = 9
};

enum class SessionMap : std::uint8_t { srtp = 0, empty = 1, generic = 2 };

inline constexpr unsigned version_and_type = 0x011a;  // version 1, a SAKKE message
inline constexpr unsigned prf_hmac_sha256 = 1;
inline constexpr unsigned ntp_utc = 0;
inline constexpr unsigned uri_type = 1;
inline constexpr unsigned parameters_and_scheme = 0x0102;  // parameter set 1, identities as UIDs
inline constexpr unsigned signature_type_and_size = 0x2000 | eccsi::signature_size;
inline constexpr std::size_t shortest_rand = 16;

}  // namespace mcptt::keys::mikey
