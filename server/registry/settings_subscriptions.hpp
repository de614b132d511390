#pragma once

#include "server/registry/watchers.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::server {

// TS 24.379 7.3.6: a user follows the settings of all their devices.
class SettingsSubscriptions {
 public:
  explicit SettingsSubscriptions(const Registry& registry);

  void on_subscribe(sip::IncomingRequest request, const bodies::Body& body);
  std::size_t size() const { return watchers_.size(); }

 private:
  sip::Draft settings_of(const McpttId& user) const;

  const Registry& registry_;
  Watchers watchers_;
};

}  // namespace mcptt::server
