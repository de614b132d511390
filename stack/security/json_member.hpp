#pragma once

#include <algorithm>
#include <boost/json/value.hpp>
#include <string_view>

namespace mcptt::security {

// Empty when the member is absent or no string.
inline std::string_view text_member(const boost::json::object& object, std::string_view name) {
  const auto* member = object.if_contains(name);
  return member != nullptr && member->is_string() ? std::string_view(member->get_string())
                                                  : std::string_view();
}

// Whether the member is the string `wanted`, or an array that holds it.
inline bool member_holds(const boost::json::object& object, std::string_view name, std::string_view wanted) {
  const auto is_wanted = [&](const boost::json::value& value) {
    return value.is_string() && std::string_view(value.get_string()) == wanted;
  };
  const auto* member = object.if_contains(name);
  if (member == nullptr) return false;
  const auto* items = member->if_array();
  return items != nullptr ? std::any_of(items->begin(), items->end(), is_wanted) : is_wanted(*member);
}

}  // namespace mcptt::security
