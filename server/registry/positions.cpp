#include "server/registry/positions.hpp"

namespace mcptt::server {

Positions::Positions(Bindings& bindings) : bindings_(bindings) {
  bindings.listen([this](const McpttId& user) {
    if (bindings_.of(user).empty()) last_.erase(user);
  });
}

void Positions::note(const McpttId& user, const std::optional<bodies::Location>& report) {
  if (report && report->coordinates && !bindings_.of(user).empty())
    last_.insert_or_assign(user, *report->coordinates);
}

std::optional<bodies::Coordinates> Positions::of(const McpttId& user) const {
  const auto entry = last_.find(user);
  return entry == last_.end() ? std::nullopt : std::optional(entry->second);
}

}  // namespace mcptt::server
