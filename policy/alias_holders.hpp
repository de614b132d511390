#pragma once

#include <optional>
#include <vector>

#include "policy/alias_selection.hpp"
#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"
#include "stack/bodies/location.hpp"

namespace mcptt::policy {

struct Holder {
  McpttId user;
  WallTime since;
  bool available = true;  // can be reached, and is below the limit of calls
  std::size_t calls = 0;
  std::optional<bodies::Coordinates> position;
};

struct SelectionFacts {
  std::optional<bodies::Coordinates> caller_position;
  WallTime last_turn;  // `since` of the holder who was chosen last
};

// `holders` come longest held first, and that order settles every tie. Those who are not available count only
// when nobody is. Nothing when there is no holder, or there are several and the rule is to refuse.
std::optional<Holder> choose_holder(std::vector<Holder> holders, AliasSelection rule,
                                    const SelectionFacts& facts);

}  // namespace mcptt::policy
