#pragma once

#include <list>
#include <memory>
#include <unordered_map>
#include <vector>

#include "stack/base/identity.hpp"

namespace mcptt::server {

class ClientLeg;

// The calls that each user is in, ringing ones included, and their legs.
class CallSlots {
 public:
  // One user's part in one call. It counts for as long as a leg holds it.
  class Slot {
   public:
    Slot(CallSlots& owner, McpttId user);
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    ~Slot();

    const McpttId& user() const { return user_; }
    void add(ClientLeg& leg) { legs_.push_back(&leg); }
    void remove(ClientLeg& leg) { std::erase(legs_, &leg); }

   private:
    friend class CallSlots;
    CallSlots& owner_;
    McpttId user_;
    std::list<Slot*>::iterator place_;
    std::vector<ClientLeg*> legs_;  // one for each device that rings
  };

  explicit CallSlots(std::size_t per_user) : per_user_(per_user) {}
  void limit_to(std::size_t per_user) { per_user_ = per_user; }

  std::shared_ptr<Slot> take(const McpttId& user) { return std::make_shared<Slot>(*this, user); }
  std::size_t calls_of(const McpttId& user) const;
  bool is_full(const McpttId& user) const { return per_user_ != 0 && calls_of(user) >= per_user_; }
  std::vector<ClientLeg*> legs_of(const McpttId& user) const;
  // The user's leg in an answered call with `peer`, or in the dialog that a Replaces value names. Null for
  // none.
  const ClientLeg* connected_leg(const McpttId& user, const McpttId& peer) const;
  const ClientLeg* leg_in_dialog(const McpttId& user, std::string_view replaces) const;

 private:
  std::size_t per_user_;
  std::unordered_map<McpttId, std::list<Slot*>> slots_;
};

}  // namespace mcptt::server
