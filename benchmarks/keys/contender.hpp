#pragma once

#include <memory>
#include <string>

#include "stack/keys/key_ring.hpp"

namespace mcptt::bench {

// One identity, which sends keys to itself.
struct Material {
  keys::KmsCertificate kms;
  std::string uid;
  keys::KeySet keys;
};

// An implementation of SAKKE and ECCSI. Each operation throws when it fails.
class Contender {
 public:
  virtual ~Contender() = default;
  virtual std::string encapsulate(const std::string& secret) = 0;
  virtual std::string recover(const std::string& encapsulated) = 0;
  virtual std::string sign(const std::string& message) = 0;
  virtual void verify(const std::string& message, const std::string& signature) = 0;
};

// `material` must outlive them. The second is null unless the build has MCPTT_BENCH_WOLFSSL.
std::unique_ptr<Contender> make_ours(const Material& material);
std::unique_ptr<Contender> make_wolfssl(const Material& material);

}  // namespace mcptt::bench
