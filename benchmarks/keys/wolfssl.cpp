#include "benchmarks/keys/contender.hpp"

#ifdef MCPTT_BENCH_WOLFSSL

#include <wolfssl/options.h>
// The options come first.
#include <fmt/core.h>
#include <wolfssl/wolfcrypt/eccsi.h>
#include <wolfssl/wolfcrypt/error-crypt.h>
#include <wolfssl/wolfcrypt/sakke.h>

#include <array>
#include <stdexcept>

#include "stack/security/octets.hpp"

namespace mcptt::bench {
namespace {

using security::octets;
using security::writable_octets;

void check(int code) {
  if (code != 0) throw std::runtime_error(fmt::format("wolfSSL gives error {}", code));
}

word16 size_of(std::string_view text) { return static_cast<word16>(text.size()); }

// `generate` first says how much room it needs: none, in a build that has no tables.
std::vector<byte> table_from(const auto& generate) {
  word32 size = 0;
  if (const int code = generate(nullptr, &size); code != LENGTH_ONLY_E) check(code);
  std::vector<byte> table(size);
  if (size > 0) check(generate(table.data(), &size));
  return table;
}

// All that can be prepared for one identity is prepared.
class WolfSsl : public Contender {
 public:
  explicit WolfSsl(const Material& material) : uid_(material.uid) {
    check(wc_InitRng(&random_));
    prepare_sakke(material.kms.encryption_key, material.keys.decryption_key.view());
    for (auto* eccsi : {&signer_, &verifier_}) {
      prepare_eccsi(*eccsi, material.kms.authentication_key, material.keys.signing_key.view(),
                    material.keys.validation_token);
    }
    fmt::print("wolfSSL's precomputed tables take {} octets (none, when its build has no code for them).\n",
               point_table_.size() + key_table_.size());
  }

  ~WolfSsl() override {
    wc_FreeEccsiKey(&signer_);
    wc_FreeEccsiKey(&verifier_);
    wc_FreeSakkeKey(&sakke_);
    wc_FreeRng(&random_);
  }

  std::string encapsulate(const std::string& secret) override {
    std::string masked = secret;
    std::string point(point_size, '\0');
    word16 size = point_size;
    check(wc_MakeSakkeEncapsulatedSSV(&sakke_, WC_HASH_TYPE_SHA256, writable_octets(masked), size_of(masked),
                                      writable_octets(point), &size));
    return point + masked;
  }

  std::string recover(const std::string& encapsulated) override {
    std::string secret = encapsulated.substr(point_size);
    check(wc_DeriveSakkeSSV(&sakke_, WC_HASH_TYPE_SHA256, writable_octets(secret), size_of(secret),
                            octets(encapsulated), point_size));
    return secret;
  }

  std::string sign(const std::string& message) override {
    std::string signature(keys::eccsi::signature_size, '\0');
    word32 size = size_of(signature);
    check(wc_SignEccsiHash(&signer_, &random_, WC_HASH_TYPE_SHA256, octets(message), size_of(message),
                           writable_octets(signature), &size));
    return signature;
  }

  void verify(const std::string& message, const std::string& signature) override {
    int verified = 0;
    check(wc_VerifyEccsiHash(&verifier_, WC_HASH_TYPE_SHA256, octets(message), size_of(message),
                             octets(signature), size_of(signature), &verified));
    if (verified == 0) throw std::runtime_error("wolfSSL refuses a signature");
  }

 private:
  static constexpr word16 point_size = keys::sakke::encapsulated_size - keys::sakke::secret_size;
  using WolfPoint = std::unique_ptr<ecc_point, decltype(&wc_ecc_del_point)>;

  void prepare_sakke(std::string_view kms_key, std::string_view key) {
    const WolfPoint rsk(wc_ecc_new_point(), wc_ecc_del_point);
    check(wc_InitSakkeKey_ex(&sakke_, 128, ECC_SAKKE_1, nullptr, INVALID_DEVID));
    check(wc_ImportSakkePublicKey(&sakke_, octets(kms_key), size_of(kms_key), 1));
    check(wc_DecodeSakkeRsk(&sakke_, octets(key), size_of(key), rsk.get()));
    check(wc_SetSakkeIdentity(&sakke_, octets(uid_), size_of(uid_)));
    check(wc_MakeSakkePointI(&sakke_, octets(uid_), size_of(uid_)));
    point_table_ = table_from(
        [&](byte* table, word32* size) { return wc_GenerateSakkePointITable(&sakke_, table, size); });
    key_table_ = table_from(
        [&](byte* table, word32* size) { return wc_GenerateSakkeRskTable(&sakke_, rsk.get(), table, size); });
    check(wc_SetSakkeRsk(&sakke_, rsk.get(), key_table_.data(), static_cast<word32>(key_table_.size())));
  }

  void prepare_eccsi(EccsiKey& eccsi, std::string_view kms_key, std::string_view key,
                     std::string_view token) {
    const WolfPoint pvt(wc_ecc_new_point(), wc_ecc_del_point);
    mp_int ssk;
    check(mp_init(&ssk));
    check(wc_InitEccsiKey(&eccsi, nullptr, INVALID_DEVID));
    check(wc_ImportEccsiPublicKey(&eccsi, octets(kms_key), size_of(kms_key), 1));
    check(wc_DecodeEccsiSsk(&eccsi, octets(key), size_of(key), &ssk));
    check(wc_DecodeEccsiPvt(&eccsi, octets(token), size_of(token), pvt.get()));
    check(wc_SetEccsiPair(&eccsi, &ssk, pvt.get()));
    std::array<byte, WC_MAX_DIGEST_SIZE> digest{};
    byte size = digest.size();
    check(wc_HashEccsiId(&eccsi, WC_HASH_TYPE_SHA256, octets(uid_), size_of(uid_), pvt.get(), digest.data(),
                         &size));
    check(wc_SetEccsiHash(&eccsi, digest.data(), size));
  }

  std::string_view uid_;
  WC_RNG random_{};
  SakkeKey sakke_{};
  // Apart, since verifying spoils an object for signing.
  EccsiKey signer_{};
  EccsiKey verifier_{};
  std::vector<byte> point_table_;
  std::vector<byte> key_table_;
};

}  // namespace

std::unique_ptr<Contender> make_wolfssl(const Material& material) {
  return std::make_unique<WolfSsl>(material);
}

}  // namespace mcptt::bench

#else

std::unique_ptr<mcptt::bench::Contender> mcptt::bench::make_wolfssl(const Material&) { return nullptr; }

#endif
