#pragma once

#include <unordered_map>

#include "policy/alias_holders.hpp"
#include "server/participating/call_slots.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// From a functional alias of this system to the users who hold it. The controlling function asks, but it is
// done here, where it is known who holds what, who is busy and where they are.
class AliasResolution {
 public:
  AliasResolution(const Registry& registry, const CallSlots& slots) : registry_(registry), slots_(slots) {}

  // 403 with 145 for nobody. A `trial` uses up nobody's turn.
  Holders resolve(const AliasQuery& query, bool trial = false);
  std::vector<bodies::UserLoad> loads_for(const AliasQuery& query) const;

 private:
  bodies::UserLoad load_of(const McpttId& user, const AliasQuery& query) const;
  std::vector<policy::Holder> holders_for(const AliasQuery& query) const;
  std::optional<bodies::Coordinates> callers_position(const AliasQuery& query) const;

  const Registry& registry_;
  const CallSlots& slots_;
  std::unordered_map<FunctionalAlias, WallTime> last_turns_;
};

}  // namespace mcptt::server
