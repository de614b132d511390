#pragma once

#include <deque>
#include <map>

#include "server/registry/core_registrations.hpp"
#include "server/registry/registration_watch.hpp"

namespace mcptt::server {

// With ims.follow_registrations, keeps one watch for each identity that has a binding.
class RegistrationWatches final : private RegistrationWatch::Owner {
 public:
  RegistrationWatches(const Registry& registry, CoreRegistrations& registrations);

  // A core that has restarted has forgotten the subscription, and a REGISTER is the only sign of that.
  void on_registered(const PublicIdentity& identity);

 private:
  using Key = std::pair<McpttId, PublicIdentity>;

  RegistrationWatch* watch_of(const PublicIdentity& identity);
  void review(const McpttId& user);
  void on_ready(const PublicIdentity& identity) override;
  void on_deregistered(PublicIdentity identity) override;
  void subscribe_next();

  const Registry& registry_;
  CoreRegistrations& registrations_;
  std::map<Key, RegistrationWatch> watches_;
  std::deque<PublicIdentity> waiting_;
  Timer pace_;
};

}  // namespace mcptt::server
