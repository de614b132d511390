#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stack/keys/key_ring.hpp"

// The KmsResponse of TS 33.180 annex D, with keys in clear: TLS is what protects them.
namespace mcptt::kms {

inline constexpr std::string_view root_path = "/keymanagement/identity/v1";
inline constexpr std::string_view media_type = "application/xml";

struct UserKeys {
  std::string kms_uri;
  std::string user_uri;
  keys::KeySet set;
};

struct KmsError {
  std::string code;
  std::string message;
};

// Who asked for what, and when. A reader has no use for it.
struct Heading {
  std::string user_uri;
  std::string kms_uri;
  WallTime time;
  std::string request_url;
};

std::string write_init(const Heading& heading, const keys::KmsCertificate& home);
std::string write_key_prov(const Heading& heading, const keys::KmsCertificate& home, const keys::KeySet& set);
std::string write_cert_cache(const Heading& heading, const std::vector<keys::KmsCertificate>& others);
std::string write_error(const Heading& heading, const KmsError& error);

// A KmsError in place of the message is an error, with its words.
Result<keys::KmsCertificate> read_init(std::string_view xml);
// Revoked key sets are left out.
Result<std::vector<UserKeys>> read_key_prov(std::string_view xml);
// Certificates that are revoked or of no use are left out, so that one partner cannot spoil the rest.
Result<std::vector<keys::KmsCertificate>> read_cert_cache(std::string_view xml);
std::optional<KmsError> read_error(std::string_view xml);

}  // namespace mcptt::kms
