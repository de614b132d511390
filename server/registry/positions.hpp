#pragma once

#include <optional>
#include <unordered_map>

#include "server/registry/bindings.hpp"
#include "stack/bodies/location.hpp"

namespace mcptt::server {

// Where each user who is logged on last said they were. It is kept in memory only.
class Positions {
 public:
  explicit Positions(Bindings& bindings);

  void note(const McpttId& user, const std::optional<bodies::Location>& report);
  std::optional<bodies::Coordinates> of(const McpttId& user) const;

 private:
  const Bindings& bindings_;
  std::unordered_map<McpttId, bodies::Coordinates> last_;
};

}  // namespace mcptt::server
