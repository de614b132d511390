#include "stack/sip/replaces.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt::sip {

std::optional<Replaces> Replaces::parse(std::string_view text, std::string_view own_tag,
                                        std::string_view other_tag) {
  if (std::any_of(text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; })) return std::nullopt;
  const auto [call_id, parameters] = cut(text, ';');
  Replaces replaces{std::string(trim(call_id)), std::string(find_parameter(parameters, own_tag).value_or("")),
                    std::string(find_parameter(parameters, other_tag).value_or(""))};
  if (replaces.call_id.empty() || replaces.to_tag.empty() || replaces.from_tag.empty()) return std::nullopt;
  return replaces;
}

bool Replaces::is_same_dialog(const Replaces& other) const {
  return call_id == other.call_id &&
         std::minmax(to_tag, from_tag) == std::minmax(other.to_tag, other.from_tag);
}

bool name_the_same_dialog(std::string_view one, std::string_view other) {
  const auto first = Replaces::parse(one);
  const auto second = Replaces::parse(other);
  return first && second && first->is_same_dialog(*second);
}

}  // namespace mcptt::sip
