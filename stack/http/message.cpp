#include "stack/http/message.hpp"

#include <algorithm>
#include <boost/beast/http/status.hpp>
#include <boost/json/serialize.hpp>

namespace mcptt::http {
namespace {

// RFC 3629 4. The length of the character that `text` begins with, or 0 when that is not valid.
std::size_t character_length(std::string_view text) {
  const auto octet = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  const int first = octet(0);
  if (first < 0x80) return 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  const bool overlong = (first == 0xe0 && octet(1) < 0xa0) || (first == 0xf0 && octet(1) < 0x90);
  const bool no_character = (first == 0xed && octet(1) > 0x9f) || (first == 0xf4 && octet(1) > 0x8f);
  if (overlong || no_character) return 0;
  const std::size_t length = 2U + (first >= 0xe0 ? 1U : 0U) + (first >= 0xf0 ? 1U : 0U);
  for (std::size_t i = 1; i < length; ++i) {
    if (octet(i) < 0x80 || octet(i) > 0xbf) return 0;
  }
  return length;
}

}  // namespace

bool Header::can_be_sent() const {
  constexpr std::size_t longest = 16384;
  const std::string line = name + value;
  const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7f; };
  return line.size() <= longest && std::none_of(line.begin(), line.end(), is_control);
}

void forbid_caching_and_sniffing(Response& response) {
  auto& headers = response.headers;
  if (!find_header(headers, "Cache-Control")) headers.push_back({"Cache-Control", "no-store"});
  if (!find_header(headers, "X-Content-Type-Options"))
    headers.push_back({"X-Content-Type-Options", "nosniff"});
}

Response problem(unsigned status, std::string_view detail, std::string_view field) {
  // RFC 9457 4.2.1: with no type, the title is the status's phrase.
  const auto title = boost::beast::http::obsolete_reason(boost::beast::http::int_to_status(status));
  boost::json::object document{{"title", title}, {"status", status}, {"detail", valid_utf8(detail)}};
  if (!field.empty()) document["field"] = valid_utf8(field);
  return {.status = status, .content_type = "application/problem+json", .body = serialize(document)};
}

std::string valid_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    valid += length == 0 ? "\xef\xbf\xbd" : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return valid;
}

}  // namespace mcptt::http
