#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mcptt::sip {

// The name of a dialog, as the user agent that is to replace it sees it (RFC 3891 6.1).
struct Replaces {
  std::string call_id;
  std::string to_tag;  // that agent's own
  std::string from_tag;

  // Nothing unless the text has all three, and is fit to be a header's value.
  static std::optional<Replaces> parse(std::string_view text, std::string_view own_tag = "to-tag",
                                       std::string_view other_tag = "from-tag");
  Replaces from_the_other_end() const { return {call_id, from_tag, to_tag}; }
  std::string to_string() const { return call_id + ";to-tag=" + to_tag + ";from-tag=" + from_tag; }
  // From either end.
  bool is_same_dialog(const Replaces& other) const;
};

// False unless both can be read.
bool name_the_same_dialog(std::string_view one, std::string_view other);

}  // namespace mcptt::sip
