#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "tests/files/files.hpp"

struct evp_pkey_st;
struct x509_st;

namespace mcptt::test {

// The paths of two PEM files.
struct CertificateFiles {
  std::string certificate;
  std::string key;
};

// A certificate authority with a new P-256 key and a folder of its own. Its dates go by the machine's clock.
class Authority {
 public:
  // A root, or with `parent` an intermediate, whose certificate then follows each that it issues.
  explicit Authority(const std::string& name = "Test CA", const Authority* parent = nullptr);

  std::string ca_file() const { return folder_.path("ca.pem"); }
  // For servers and clients alike. `names` is as in "DNS:core.example.org,IP:192.0.2.1". The same
  // `common_name` writes the same files again, with a new key.
  CertificateFiles issue(const std::string& common_name, const std::string& names,
                         std::chrono::hours valid_for = std::chrono::hours(24)) const;

 private:
  TemporaryFolder folder_;
  std::shared_ptr<evp_pkey_st> key_;
  std::shared_ptr<x509_st> certificate_;
  std::string intermediates_;
};

}  // namespace mcptt::test
