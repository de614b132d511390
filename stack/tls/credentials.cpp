#include "stack/tls/credentials.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include "stack/tls/openssl.hpp"

namespace mcptt::tls {
namespace {

bool present_chain(SSL_CTX* context, const std::vector<std::shared_ptr<X509>>& chain, EVP_PKEY* key) {
  if (SSL_CTX_use_certificate(context, chain.front().get()) != 1) return false;
  for (std::size_t i = 1; i < chain.size(); ++i) {
    if (SSL_CTX_add1_chain_cert(context, chain[i].get()) != 1) return false;
  }
  return SSL_CTX_use_PrivateKey(context, key) == 1;
}

}  // namespace

Result<std::shared_ptr<Credentials>> Credentials::load(std::string certificate_file, std::string key_file) {
  std::shared_ptr<Credentials> credentials(new Credentials(std::move(certificate_file), std::move(key_file)));
  if (const auto loaded = credentials->reload(); !loaded) return fail(loaded);
  return credentials;
}

Result<> Credentials::reload() {
  const auto chain = read_certificates(certificate_file_);
  if (!chain) return fail(chain);
  const auto key = read_private_key(key_file_);
  if (!key) return fail(key);
  const X509* own = chain->front().get();
  if (X509_check_private_key(own, key->get()) != 1) {
    ERR_clear_error();
    return fail(key_file_ + " is not the key of the first certificate in " + certificate_file_);
  }
  if (X509_cmp_current_time(X509_get0_notAfter(own)) <= 0)
    return fail("the certificate in " + certificate_file_ + " has expired");
  auto context = new_context();
  if (!context || !present_chain(context.get(), *chain, key->get()))
    return fail(certificate_file_ + " cannot be used: " + take_error());
  const std::scoped_lock lock(mutex_);
  context_ = std::move(context);
  return {};
}

std::shared_ptr<SSL_CTX> Credentials::context() const {
  const std::scoped_lock lock(mutex_);
  return context_;
}

}  // namespace mcptt::tls
