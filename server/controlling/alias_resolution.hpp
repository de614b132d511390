#pragma once

#include <unordered_map>

#include "config/settings.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.4.2 steps 8a and 12: from a functional alias to the users who hold it.
class AliasResolution {
 public:
  AliasResolution(const config::Settings& settings, const TerminatingRole& terminating)
      : settings_(settings.aliases), terminating_(terminating) {}

  std::vector<McpttId> everyone(const FunctionalAlias& alias) const;
  // The one holder, other than `caller` and `redirector`, whom the operator's rule picks. 403 with 145 for
  // none.
  sip::Decided<McpttId> one(const FunctionalAlias& alias, const McpttId& caller,
                            const std::optional<bodies::Coordinates>& caller_position,
                            const McpttId& redirector = {});

 private:
  const config::Settings::Aliases& settings_;
  const TerminatingRole& terminating_;
  std::unordered_map<FunctionalAlias, WallTime> last_turns_;
};

}  // namespace mcptt::server
