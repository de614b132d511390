#pragma once

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "stack/base/result.hpp"

namespace mcptt::ctl {

inline Result<boost::json::object> parse_object(std::string_view text) {
  boost::json::error_code error;
  auto document = boost::json::parse(text, error);
  if (!document.is_object()) return fail("the server's answer is not a JSON object");
  return std::move(document.get_object());
}

// Empty when the member is absent or null.
inline std::string text_of(const boost::json::object& object, std::string_view name) {
  const auto* member = object.if_contains(name);
  if (member == nullptr || member->is_null()) return "";
  return member->is_string() ? std::string(member->get_string()) : serialize(*member);
}

}  // namespace mcptt::ctl
