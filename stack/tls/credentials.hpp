#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "stack/base/result.hpp"

struct ssl_ctx_st;

namespace mcptt::tls {

// Our certificate, with any intermediates after it, and its private key, from PEM files. It may be used and
// reloaded from several threads.
class Credentials {
 public:
  // An error names the file and the cause.
  static Result<std::shared_ptr<Credentials>> load(std::string certificate_file, std::string key_file);

  // Reads both files again, for the connections that begin afterwards. After an error the old pair stays.
  Result<> reload();

 private:
  friend class Session;

  Credentials(std::string certificate_file, std::string key_file)
      : certificate_file_(std::move(certificate_file)), key_file_(std::move(key_file)) {}
  std::shared_ptr<ssl_ctx_st> context() const;

  std::string certificate_file_;
  std::string key_file_;
  mutable std::mutex mutex_;
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace mcptt::tls
