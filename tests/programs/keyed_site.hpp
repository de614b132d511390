#pragma once

#include "tests/files/certificates.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {

// A site with a real mcptt-kms, which has a token secret of its own.
class KeyedSite : public Site {
 protected:
  static constexpr std::string_view kms_secret = "a-secret-that-only-the-kms-knows";
  static constexpr const char* server_identity = "sip:mcptt.example.org";

  // Makes the master secrets, the certificate and the token secret.
  void SetUp() override;
  void start_kms(const Arguments& options = {"--hs256-secret-file", "kms.secret"});
  // The KMS, and a server that has fetched its keys.
  void open_with_keys();
  // Starts the KMS, and gives the settings with which a server uses it.
  std::string start_kms_for_server();

  // As mcpttctl issues it.
  std::string token_for(const std::string& identity, const std::string& scope,
                        const std::string& secret_file = "kms.secret") const;
  // The client's options for fetching its keys and uploading a CSK, and then `more`.
  Arguments keyed(const std::string& user, const Arguments& more = {}) const;

  std::string kms_address() const { return "127.0.0.1:" + std::to_string(ports[15]); }
  std::string kms_url() const { return "https://" + kms_address(); }

  Authority authority;
  CertificateFiles certificate = authority.issue("kms", "IP:127.0.0.1");
  Running kms;
};

}  // namespace mcptt::test
