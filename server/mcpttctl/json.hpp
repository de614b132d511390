#pragma once

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <vector>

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

// Empty when the member is absent or of another type.
inline const boost::json::object& object_in(const boost::json::object& object, std::string_view name) {
  static const boost::json::object none;
  const auto* member = object.if_contains(name);
  return member != nullptr && member->is_object() ? member->get_object() : none;
}

inline std::vector<boost::json::object> objects_in(const boost::json::object& object, std::string_view name) {
  std::vector<boost::json::object> objects;
  const auto* member = object.if_contains(name);
  if (member == nullptr || !member->is_array()) return objects;
  for (const auto& item : member->get_array()) {
    if (item.is_object()) objects.push_back(item.get_object());
  }
  return objects;
}

inline bool is_true(const boost::json::object& object, std::string_view name) {
  return text_of(object, name) == "true";
}

}  // namespace mcptt::ctl
