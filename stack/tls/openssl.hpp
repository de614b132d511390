#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stack/base/result.hpp"

struct evp_pkey_st;
struct ssl_ctx_st;
struct x509_st;

// The calls to OpenSSL that this folder's files share.
namespace mcptt::tls {

// With our choice of versions and ciphers, and no certificate. Null when OpenSSL fails.
std::shared_ptr<ssl_ctx_st> new_context();

// From PEM files. There is at least one certificate.
Result<std::vector<std::shared_ptr<x509_st>>> read_certificates(const std::string& path);
Result<std::shared_ptr<evp_pkey_st>> read_private_key(const std::string& path);

// Why this thread's last call failed. It empties the queue of errors.
std::string take_error();

}  // namespace mcptt::tls
