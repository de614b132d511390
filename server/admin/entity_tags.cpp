#include "server/admin/entity_tags.hpp"

#include <algorithm>

#include "stack/security/base64.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::server {
namespace {

std::optional<std::string> joined_header(const std::vector<http::Header>& headers, std::string_view name) {
  std::optional<std::string> list;
  for (const auto& header : headers) {
    if (equals_ignoring_case(header.name, name))
      (list ? *list : list.emplace()).append(header.value).append(",");
  }
  return list;
}

// RFC 9110 8.8.3.2
enum class TagComparison : std::uint8_t { strong, weak };

bool lists_entity_tag(std::string_view list, std::string_view tag, TagComparison comparison) {
  return !tag.empty() && std::ranges::any_of(split(list, ","), [&](std::string_view one) {
    if (comparison == TagComparison::weak && one.starts_with("W/")) one.remove_prefix(2);
    return one == "*" || one == tag;
  });
}

}  // namespace

std::string entity_tag_of(std::string_view document) {
  constexpr std::size_t octets = 18;
  return '"' + security::base64url_encode(security::hmac_sha256("ETag", document).substr(0, octets)) + '"';
}

Preconditions::Preconditions(const std::vector<http::Header>& headers)
    : if_match_(joined_header(headers, "If-Match")),
      if_none_match_(joined_header(headers, "If-None-Match")) {}

bool Preconditions::fails_if_match(std::string_view tag) const {
  return if_match_ && !lists_entity_tag(*if_match_, tag, TagComparison::strong);
}

bool Preconditions::fails_if_none_match(std::string_view tag) const {
  return if_none_match_ && lists_entity_tag(*if_none_match_, tag, TagComparison::weak);
}

}  // namespace mcptt::server
