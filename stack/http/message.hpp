#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/text.hpp"

namespace mcptt::http {

struct Header {
  std::string name;
  std::string value;

  // Not when it is huge, or holds a line end or another control character.
  bool can_be_sent() const;
};

// The first value of `name`, whatever its case.
inline std::optional<std::string_view> find_header(const std::vector<Header>& headers,
                                                   std::string_view name) {
  for (const auto& header : headers) {
    if (equals_ignoring_case(header.name, name)) return header.value;
  }
  return std::nullopt;
}

struct Request {
  std::string method;
  std::string target;  // path and query, still percent-encoded
  std::vector<Header> headers;
  std::string body;
  std::string source;  // the IP address that a listener got it from
};

struct Response {
  unsigned status = 200;
  std::string content_type;
  std::vector<Header> headers;  // any others; those that frame the message are added for you
  std::string body;
};

// RFC 6750 2.1
inline std::optional<std::string_view> find_bearer_token(const Request& request) {
  const auto [scheme, token] = cut(find_header(request.headers, "Authorization").value_or(""), ' ');
  return equals_ignoring_case(scheme, "Bearer") ? std::optional(trim(token)) : std::nullopt;
}

inline Response with_header(Response response, std::string name, std::string value) {
  response.headers.push_back({std::move(name), std::move(value)});
  return response;
}

// Adds each of the two headers, unless it is there.
void forbid_caching_and_sniffing(Response& response);

// RFC 9457. `field` names the parameter, header or member that is at fault. Both texts may hold any bytes.
Response problem(unsigned status, std::string_view detail, std::string_view field = {});

// `text` with U+FFFD in place of each octet that is not part of valid UTF-8, and so fit for a JSON string.
std::string valid_utf8(std::string_view text);

}  // namespace mcptt::http
