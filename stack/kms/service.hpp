#pragma once

#include "stack/http/message.hpp"
#include "stack/keys/key_issuer.hpp"
#include "stack/security/token_verifier.hpp"

namespace mcptt::kms {

struct Heading;

// The server's side of TS 33.180 D.2. A caller gets only the keys of its token's mcptt_id, and only for the
// present period, the next, and one that has just ended. Any thread may use it.
class Service {
 public:
  // `others` are the certificates of the other KMSs that its users are to trust.
  Service(keys::KeyIssuer issuer, security::TokenVerifier verifier,
          std::vector<keys::KmsCertificate> others = {});

  // Issuing keys takes some milliseconds.
  http::Response answer(const http::Request& request, WallTime now) const;

 private:
  Result<McpttId, http::Response> authorise(const http::Request& request, const Heading& heading) const;
  http::Response provide_keys(const Heading& heading, const std::vector<std::string_view>& path) const;

  keys::KeyIssuer issuer_;
  security::TokenVerifier verifier_;
  std::vector<keys::KmsCertificate> others_;
};

}  // namespace mcptt::kms
