#pragma once

#include <unordered_map>
#include <unordered_set>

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
  // Hashes and compares a profile by its own ID, of which a map would keep a second copy.
  struct ById {
    using is_transparent = void;  // NOLINT(readability-identifier-naming): the standard library's
    static const McpttId& id(const McpttId& user) { return user; }
    static const McpttId& id(const policy::Profile& profile) { return profile.id; }
    std::size_t operator()(const auto& one) const { return std::hash<McpttId>{}(id(one)); }
    bool operator()(const auto& one, const auto& other) const { return id(one) == id(other); }
  };

  std::unordered_set<policy::Profile, ById, ById> profiles_;
  std::unordered_map<McpttId, ClientId> designated_;
  policy::ServiceConfig service_config_;
};

}  // namespace mcptt::server
