#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <memory>
#include <unordered_map>

#include "policy/profile.hpp"
#include "policy/service_config.hpp"

namespace mcptt::server {

// What the operator has provisioned, as calls read it. The store holds the durable copy.
class Directory {
 public:
  // Null when the user is not served here.
  const policy::Profile* profile(const McpttId& user) const;
  const policy::ServiceConfig& service_config() const { return service_config_; }
  // The device that takes the user's private calls (TS 23.379 10.7.2.2.1 step 7), or null.
  const ClientId* designated_device(const McpttId& user) const;
  std::size_t users() const { return profiles_.size(); }
  std::vector<McpttId> all_users() const;

  void put(policy::Profile profile);
  void put(policy::ServiceConfig config) { service_config_ = std::move(config); }
  void remove(const McpttId& user);
  void designate(const McpttId& user, const std::optional<ClientId>& client);

 private:
  // Among a million users every pointer followed misses the cache. So the table is flat, and it keeps each
  // hash, with which it grows without visiting the profiles.
  struct Slot {
    std::size_t hash;
    std::unique_ptr<policy::Profile> profile;
  };
  // By the profile's own ID, of which a map would keep a second copy.
  struct ById {
    using is_transparent = void;  // NOLINT(readability-identifier-naming): the standard library's
    static const McpttId& id(const McpttId& user) { return user; }
    static const McpttId& id(const Slot& slot) { return slot.profile->id; }
    std::size_t operator()(const McpttId& user) const { return std::hash<McpttId>{}(user); }
    std::size_t operator()(const Slot& slot) const { return slot.hash; }
    bool operator()(const auto& one, const auto& other) const { return id(one) == id(other); }
  };

  boost::unordered_flat_set<Slot, ById, ById> profiles_;
  std::unordered_map<McpttId, ClientId> designated_;
  policy::ServiceConfig service_config_;
};

}  // namespace mcptt::server
