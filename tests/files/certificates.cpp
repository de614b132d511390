#include "tests/files/certificates.hpp"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <vector>

namespace mcptt::test {
namespace {

std::shared_ptr<EVP_PKEY> new_key() {
  return {EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free};
}

std::shared_ptr<X509> new_certificate(const std::string& common_name, EVP_PKEY* key,
                                      std::chrono::seconds valid_for) {
  static long serial = 0;
  std::shared_ptr<X509> certificate(X509_new(), X509_free);
  X509* raw = certificate.get();
  X509_set_version(raw, X509_VERSION_3);
  ASN1_INTEGER_set(X509_get_serialNumber(raw), ++serial);
  X509_gmtime_adj(X509_getm_notBefore(raw), -86'400);
  X509_gmtime_adj(X509_getm_notAfter(raw), valid_for.count());
  const std::vector<unsigned char> name(common_name.begin(), common_name.end());
  X509_NAME_add_entry_by_NID(X509_get_subject_name(raw), NID_commonName, MBSTRING_UTF8, name.data(),
                             static_cast<int>(name.size()), -1, 0);
  X509_set_pubkey(raw, key);
  return certificate;
}

void extend(X509* certificate, int kind, const std::string& value) {
  X509_EXTENSION* extension = X509V3_EXT_conf_nid(nullptr, nullptr, kind, value.c_str());
  if (extension == nullptr) throw std::runtime_error("not an extension's value: " + value);
  X509_add_ext(certificate, extension, -1);
  X509_EXTENSION_free(extension);
}

void sign(X509* certificate, const X509* issuer, EVP_PKEY* key) {
  X509_set_issuer_name(certificate, X509_get_subject_name(issuer));
  X509_sign(certificate, key, EVP_sha256());
}

template <class Write>
std::string written_by(const Write& write) {
  const std::unique_ptr<BIO, int (*)(BIO*)> memory(BIO_new(BIO_s_mem()), BIO_free);
  write(memory.get());
  std::string text(BIO_ctrl_pending(memory.get()), '\0');
  BIO_read(memory.get(), text.data(), static_cast<int>(text.size()));
  return text;
}

std::string pem_of(const X509* certificate) {
  return written_by([&](BIO* to) { PEM_write_bio_X509(to, certificate); });
}

std::string pem_of(const EVP_PKEY* key) {
  return written_by(
      [&](BIO* to) { PEM_write_bio_PrivateKey(to, key, nullptr, nullptr, 0, nullptr, nullptr); });
}

}  // namespace

Authority::Authority(const std::string& name, const Authority* parent)
    : key_(new_key()), certificate_(new_certificate(name, key_.get(), std::chrono::hours(24))) {
  extend(certificate_.get(), NID_basic_constraints, "critical,CA:TRUE");
  const Authority& issuer = parent != nullptr ? *parent : *this;
  sign(certificate_.get(), issuer.certificate_.get(), issuer.key_.get());
  folder_.write("ca.pem", pem_of(certificate_.get()));
  if (parent != nullptr) intermediates_ = pem_of(certificate_.get()) + parent->intermediates_;
}

CertificateFiles Authority::issue(const std::string& common_name, const std::string& names,
                                  std::chrono::hours valid_for) const {
  const auto key = new_key();
  const auto certificate = new_certificate(common_name, key.get(), valid_for);
  extend(certificate.get(), NID_subject_alt_name, names);
  sign(certificate.get(), certificate_.get(), key_.get());
  return {folder_.write(common_name + ".pem", pem_of(certificate.get()) + intermediates_),
          folder_.write(common_name + ".key", pem_of(key.get()))};
}

}  // namespace mcptt::test
