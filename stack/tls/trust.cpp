#include "stack/tls/trust.hpp"

#include <openssl/x509.h>

#include "stack/tls/openssl.hpp"

namespace mcptt::tls {

Result<Trust> Trust::load(const std::string& ca_file, std::string name) {
  std::shared_ptr<X509_STORE> store(X509_STORE_new(), X509_STORE_free);
  if (!store) return fail(take_error());
  if (ca_file.empty()) {
    if (X509_STORE_set_default_paths(store.get()) != 1)
      return fail("cannot read the system's certificate authorities: " + take_error());
    return Trust(std::move(store), std::move(name));
  }
  const auto authorities = read_certificates(ca_file);
  if (!authorities) return fail(authorities);
  for (const auto& authority : *authorities) {
    if (X509_STORE_add_cert(store.get(), authority.get()) != 1) return fail(ca_file + ": " + take_error());
  }
  // An intermediate can then be trusted without all else that its root has signed.
  X509_STORE_set_flags(store.get(), X509_V_FLAG_PARTIAL_CHAIN);
  return Trust(std::move(store), std::move(name));
}

}  // namespace mcptt::tls
