#pragma once

#include <map>
#include <mutex>
#include <unordered_map>

#include "stack/base/identity.hpp"
#include "stack/keys/mikey.hpp"

namespace mcptt::server {

// Finds the user behind a hidden identity (TS 33.180 E.7), by hashing every user's ID once for each key
// period. That takes long, so it works on a copy of the IDs, and on any thread.
class HiddenUsers {
 public:
  explicit HiddenUsers(std::vector<McpttId> users) : users_(std::move(users)) {}

  // Empty when it is none of them.
  std::string find(const keys::Initiator& initiator) {
    const std::lock_guard lock(mutex_);
    const auto [index, is_new] = indexes_.try_emplace({initiator.period, initiator.kms->kms_uri});
    if (is_new) {
      for (const auto& user : users_)
        index->second.emplace(initiator.kms->uid_of(user.str(), initiator.period), &user);
    }
    const auto found = index->second.find(initiator.uid);
    std::string user =
        found != index->second.end() && initiator.is(found->second->str()) ? found->second->str() : "";
    if (indexes_.size() > most_indexes) indexes_.erase(indexes_.begin());
    return user;
  }

 private:
  static constexpr std::size_t most_indexes = 4;

  std::mutex mutex_;
  std::vector<McpttId> users_;
  std::map<std::pair<std::uint64_t, std::string>, std::unordered_map<std::string, const McpttId*>> indexes_;
};

}  // namespace mcptt::server
