#pragma once

#include <gtest/gtest.h>

#include "stack/kms/service.hpp"
#include "stack/security/token_issuer.hpp"

namespace mcptt::test {

class LabKms : public testing::Test {
 protected:
  static constexpr std::string_view alice = "sip:alice@example.org";
  static constexpr std::string_view token_secret = "the secret of the identity server";

  static keys::KeyIssuer new_issuer(const std::string& domain) {
    return keys::KeyIssuer::make({.kms_uri = "kms." + domain, .domains = {domain}},
                                 keys::MasterSecrets::generate())
        .value();
  }

  std::string token_of(std::string_view user, security::Scope scope = security::Scope::key_management) const {
    return security::issue_hs256(token_secret, *McpttId::parse(user), now + 1h, {scope});
  }

  WallTime now{1'767'268'800s};
  keys::KeyIssuer issuer = new_issuer("example.org");
  keys::KmsCertificate home = issuer.certificate();
  keys::KmsCertificate partner = new_issuer("partner.example").certificate();
  std::uint64_t period = home.period_at(now);
  kms::Service service{
      issuer, security::TokenVerifier::create({std::string(token_secret)}).value(), {partner}};
};

}  // namespace mcptt::test
