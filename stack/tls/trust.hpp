#pragma once

#include <memory>
#include <string>

#include "stack/base/result.hpp"

struct x509_store_st;

namespace mcptt::tls {

// What a peer's certificate must be. It may be copied, and used from several threads.
class Trust {
 public:
  // Issued by one of the authorities in the PEM file, or with no file by one of the system's, and for `name`:
  // a DNS name or an IP address. With no name, a server's must be for the host that we connected to, and a
  // client's may be for anyone. An error names the file and the cause.
  static Result<Trust> load(const std::string& ca_file, std::string name = {});

 private:
  friend class Session;

  Trust(std::shared_ptr<x509_store_st> authorities, std::string name)
      : authorities_(std::move(authorities)), name_(std::move(name)) {}

  std::shared_ptr<x509_store_st> authorities_;
  std::string name_;
};

}  // namespace mcptt::tls
