#pragma once

#include <memory>
#include <unordered_map>

#include "stack/base/identity.hpp"

namespace mcptt::server {

// How many calls each user is in, ringing ones included.
class CallSlots {
  using Counts = std::unordered_map<McpttId, std::size_t>;
  struct Release {
    CallSlots* owner;
    void operator()(Counts::value_type* entry) const;
  };

 public:
  // Counts for as long as it lives.
  class Slot {
   public:
    const McpttId& user() const { return entry_->first; }

   private:
    friend class CallSlots;
    Slot(CallSlots& owner, Counts::value_type& entry) : entry_(&entry, Release{&owner}) {}
    std::unique_ptr<Counts::value_type, Release> entry_;
  };

  explicit CallSlots(std::size_t per_user) : per_user_(per_user) {}

  std::size_t calls_of(const McpttId& user) const;
  bool is_full(const McpttId& user) const { return per_user_ != 0 && calls_of(user) >= per_user_; }
  Slot take(const McpttId& user);

 private:
  std::size_t per_user_;
  Counts counts_;
};

}  // namespace mcptt::server
