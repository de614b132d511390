#include <stdexcept>

#include "benchmarks/keys/contender.hpp"

namespace mcptt::bench {
namespace {

class Ours : public Contender {
 public:
  explicit Ours(const Material& material)
      : addressee_{material.kms.encryption_key, material.uid},
        signer_{material.kms.authentication_key, material.uid},
        receiver_(keys::sakke::Receiver::make(addressee_, material.keys.decryption_key).value()),
        signing_key_{material.keys.signing_key, material.keys.validation_token} {}

  std::string encapsulate(const std::string& secret) override {
    return keys::sakke::encapsulate(addressee_, keys::Secret(secret)).value();
  }

  std::string recover(const std::string& encapsulated) override {
    return std::string(receiver_.recover(encapsulated).value().view());
  }

  std::string sign(const std::string& message) override {
    return keys::eccsi::sign(signer_, signing_key_, message, keys::eccsi::random_scalar()).value();
  }

  void verify(const std::string& message, const std::string& signature) override {
    if (!keys::eccsi::verify(signer_, message, signature)) throw std::runtime_error("we refuse a signature");
  }

 private:
  keys::sakke::Identity addressee_;
  keys::eccsi::Identity signer_;
  keys::sakke::Receiver receiver_;
  keys::eccsi::SigningKey signing_key_;
};

}  // namespace

std::unique_ptr<Contender> make_ours(const Material& material) { return std::make_unique<Ours>(material); }

}  // namespace mcptt::bench
