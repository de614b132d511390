#include "server/participating/call_slots.hpp"

namespace mcptt::server {

std::size_t CallSlots::calls_of(const McpttId& user) const {
  const auto entry = counts_.find(user);
  return entry == counts_.end() ? 0 : entry->second;
}

CallSlots::Slot CallSlots::take(const McpttId& user) {
  auto& entry = *counts_.try_emplace(user, 0).first;
  ++entry.second;
  return {*this, entry};
}

void CallSlots::Release::operator()(Counts::value_type* entry) const {
  if (--entry->second == 0) owner->counts_.erase(owner->counts_.find(entry->first));
}

}  // namespace mcptt::server
