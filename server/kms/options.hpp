#pragma once

#include "stack/base/address.hpp"
#include "stack/cli/command_line.hpp"
#include "stack/keys/key_issuer.hpp"
#include "stack/security/token_verifier.hpp"
#include "stack/tls/credentials.hpp"

namespace mcptt::kms {

// The command line as it was typed. Each function reads the files that it needs.
struct Options {
  void declare(cli::Command& command_line);

  Result<Address> address() const;
  // Null for plain HTTP.
  Result<std::shared_ptr<tls::Credentials>> credentials() const;
  Result<security::TokenTrust> token_trust() const;
  Result<keys::KeyIssuer> key_issuer() const;

  std::string master_file;
  bool create_master_file = false;
  std::string kms_uri = "kms.mcptt.example.org";
  std::vector<std::string> domains;
  std::string key_period = std::to_string(keys::KmsSettings().key_period);

  std::string listen = "127.0.0.1:8443";
  std::string certificate_file;
  std::string key_file;

  std::string hs256_secret_file;
  std::string jwks_file;
  std::string jwks_url;
  std::string jwks_ca_file;
  std::string issuer;
  std::string audience;
};

}  // namespace mcptt::kms
