#include "stack/tls/openssl.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include "stack/base/file.hpp"

namespace mcptt::tls {
namespace {

std::unique_ptr<BIO, int (*)(BIO*)> reader_of(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
}

// OpenSSL would otherwise ask at the terminal.
int no_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*user*/) { return -1; }

}  // namespace

std::shared_ptr<SSL_CTX> new_context() {
  std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
  SSL_CTX* raw = context.get();
  // RFC 9325 3.1.1 and 4.2
  if (raw == nullptr || SSL_CTX_set_min_proto_version(raw, TLS1_2_VERSION) != 1 ||
      SSL_CTX_set_cipher_list(raw, "ECDHE+AESGCM:ECDHE+CHACHA20") != 1)
    return nullptr;
  SSL_CTX_set_security_level(raw, 2);
  // Nothing is resumed, so each connection's peer is checked afresh.
  SSL_CTX_set_options(raw, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET | SSL_OP_NO_COMPRESSION);
  SSL_CTX_set_session_cache_mode(raw, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(raw, 0);
  SSL_CTX_set_mode(raw, SSL_MODE_RELEASE_BUFFERS);
  return context;
}

Result<std::vector<std::shared_ptr<X509>>> read_certificates(const std::string& path) {
  const auto text = read_file(path);
  if (!text) return fail(text);
  ERR_clear_error();
  const auto reader = reader_of(*text);
  std::vector<std::shared_ptr<X509>> certificates;
  while (X509* certificate = PEM_read_bio_X509(reader.get(), nullptr, no_passphrase, nullptr))
    certificates.emplace_back(certificate, X509_free);
  const bool at_end = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  const std::string cause = take_error();
  if (!at_end) return fail(path + " holds a damaged certificate: " + cause);
  if (certificates.empty()) return fail(path + " holds no certificate in PEM form");
  return certificates;
}

Result<std::shared_ptr<EVP_PKEY>> read_private_key(const std::string& path) {
  auto text = read_file(path);
  if (!text) return fail(text);
  EVP_PKEY* key = PEM_read_bio_PrivateKey(reader_of(*text).get(), nullptr, no_passphrase, nullptr);
  OPENSSL_cleanse(text->data(), text->size());
  ERR_clear_error();
  if (key == nullptr) return fail(path + " holds no private key in PEM form without a passphrase");
  return std::shared_ptr<EVP_PKEY>(key, EVP_PKEY_free);
}

std::string take_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "OpenSSL gives no reason";
}

}  // namespace mcptt::tls
