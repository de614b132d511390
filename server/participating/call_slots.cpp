#include "server/participating/call_slots.hpp"

#include "server/participating/client_leg.hpp"

namespace mcptt::server {

CallSlots::Slot::Slot(CallSlots& owner, McpttId user) : owner_(owner), user_(std::move(user)) {
  auto& slots = owner_.slots_[user_];
  place_ = slots.insert(slots.end(), this);
}

CallSlots::Slot::~Slot() {
  const auto entry = owner_.slots_.find(user_);
  entry->second.erase(place_);
  if (entry->second.empty()) owner_.slots_.erase(entry);
}

std::size_t CallSlots::calls_of(const McpttId& user) const {
  const auto entry = slots_.find(user);
  return entry == slots_.end() ? 0 : entry->second.size();
}

std::vector<ClientLeg*> CallSlots::legs_of(const McpttId& user) const {
  std::vector<ClientLeg*> legs;
  if (const auto entry = slots_.find(user); entry != slots_.end()) {
    for (const Slot* slot : entry->second) legs.insert(legs.end(), slot->legs_.begin(), slot->legs_.end());
  }
  return legs;
}

const ClientLeg* CallSlots::connected_leg(const McpttId& user, const McpttId& peer) const {
  for (const auto* leg : legs_of(user)) {
    if (leg->connected_to() == peer) return leg;
  }
  return nullptr;
}

const ClientLeg* CallSlots::leg_in_dialog(const McpttId& user, std::string_view replaces) const {
  const auto name = sip::Replaces::parse(replaces);
  for (const auto* leg : legs_of(user)) {
    if (name && leg->is_in_dialog(*name)) return leg;
  }
  return nullptr;
}

}  // namespace mcptt::server
