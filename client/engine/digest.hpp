#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// The client's side of digest authentication (RFC 3261 22.4, RFC 7616, RFC 8760).
namespace mcptt::client {

struct DigestChallenge {
  // The value of one WWW-Authenticate or Proxy-Authenticate header. Nothing when it is malformed, or needs a
  // scheme, algorithm or quality of protection that we lack.
  static std::optional<DigestChallenge> parse(std::string_view value);

  std::string realm;
  std::string nonce;
  std::optional<std::string> opaque;
  std::string algorithm;  // as it was written; MD5 when empty
  bool qop_auth = false;
  bool stale = false;
};

struct DigestInput {
  std::string_view user;
  std::string_view password;
  std::string_view method;
  std::string_view uri;
  std::string_view cnonce;
  std::uint32_t count = 1;  // of the requests with this nonce
};

// The value of Authorization or Proxy-Authorization, for a challenge that parse() gave.
std::string digest_answer(const DigestChallenge& challenge, const DigestInput& input);
// TS 24.229 5.1.1.2.3: before any challenge, this tells the core whose password to ask for.
std::string digest_introduction(std::string_view user, std::string_view realm, std::string_view uri);

// Whether it can stand in a quoted string.
bool is_quotable(std::string_view text);

}  // namespace mcptt::client
