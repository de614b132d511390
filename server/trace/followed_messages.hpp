#pragma once

#include <array>
#include <unordered_map>
#include <unordered_set>

#include "stack/base/identity.hpp"
#include "stack/sip/message.hpp"

namespace mcptt::server {

// The transactions and dialogs of traced users. Behind a core, one flow carries everyone's messages, and only
// the request that begins one of these says whose it is. A Call-ID alone would not do: anyone can repeat one.
//
// Nothing tells it when one ends. It has two generations, and forgets the older when the newer is full.
class FollowedMessages {
 public:
  static constexpr std::size_t generation_size = 4096;

  struct Owner {
    McpttId user;
    std::string call;  // empty when it is the message's own Call-ID
  };

  // The same for a request, its responses, its CANCEL, and the ACK of its failure.
  static std::size_t transaction_key(const sip::Message& message);
  static std::size_t dialog_key(std::string_view call_id, std::string_view own_tag);

  // False for most messages of other users, and takes no parsing.
  bool may_have(std::string_view call_id) const;
  // Null for none. It lasts until the next change.
  const Owner* find(std::size_t key) const;
  // True when a generation has been forgotten.
  bool add(std::string_view call_id, std::size_t key, Owner owner);
  void clear() { generations_ = {}; }

 private:
  struct Generation {
    std::unordered_set<std::size_t> call_ids;
    std::unordered_map<std::size_t, Owner> owners;
  };

  std::array<Generation, 2> generations_;  // the newer first
};

}  // namespace mcptt::server
