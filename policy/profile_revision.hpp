#pragma once

#include <string>

#include "policy/profile.hpp"

namespace mcptt::policy {

// All that an operator sets without writing XML. Calls have no use for the name, so Profile leaves it out.
struct NamedProfile {
  Profile profile;
  std::string display_name;

  bool operator==(const NamedProfile&) const = default;
};

Result<NamedProfile> parse_named_profile(std::string_view xml);

// As a profile writes it; empty for none.
std::string_view condition_name(ForwardingCondition condition);

// The document of a user who is enabled and may do nothing.
std::string blank_profile(const McpttId& user);

// `xml`, which says `old`, made to say `wanted`. Only the elements whose value differs are touched, and new
// ones go where the schema of TS 24.484 8.3.2.3 has them.
Result<std::string> revise_profile(std::string_view xml, const NamedProfile& old, const NamedProfile& wanted);

}  // namespace mcptt::policy
