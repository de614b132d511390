#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mcptt::http {

struct Header {
  std::string name;
  std::string value;

  // Not when it is huge, or holds a line end or another control character.
  bool can_be_sent() const;
};

// The first value of `name`, whatever its case.
std::optional<std::string_view> find_header(const std::vector<Header>& headers, std::string_view name);

struct Request {
  std::string method;
  std::string target;  // path and query, still percent-encoded
  std::vector<Header> headers;
  std::string body;
};

struct Response {
  unsigned status = 200;
  std::string content_type;
  std::vector<Header> headers;  // any others; those that frame the message are added for you
  std::string body;
};

// RFC 9457. `detail` may hold any bytes.
Response problem(unsigned status, std::string_view detail);

// `text` with U+FFFD in place of each octet that is not part of valid UTF-8, and so fit for a JSON string.
std::string valid_utf8(std::string_view text);

}  // namespace mcptt::http
