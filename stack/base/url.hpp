#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

namespace mcptt {

// An http: or https: URL (RFC 9110 4.2), and whom to trust there.
struct Url {
  bool secure = false;
  std::string host;  // a name in lower case, or an IP address without brackets
  std::uint16_t port = 0;
  std::string target = "/";  // path and query
  std::string ca_file;       // PEM; when empty, the system's authorities

  // No error quotes the text, which may hold a password.
  static Result<Url> parse(std::string_view text, std::string ca_file = {});

  // "host:port", less the scheme's own port.
  std::string authority() const;
  bool is_loopback() const;
};

}  // namespace mcptt
