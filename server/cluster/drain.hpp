#pragma once

#include "server/participating/grants.hpp"
#include "server/registry/registry.hpp"

namespace mcptt::server {

// The time between SIGTERM and the end: no new calls are taken, and those that run may finish.
class Drain {
 public:
  struct Work {
    std::function<bool()> remains;  // asked often, and may tidy up
    std::function<void()> finish;   // once none remains and all is stored, or at cluster.drain
  };

  Drain(const Registry& registry, const db::AsyncStore& store, const Grants& grants, Work work);

  // Whether the request would begin a call or a session. A transferred or forwarded call continues one that
  // runs, and only this node has its grant.
  bool turns_away(const sip::IncomingRequest& request) const;

 private:
  void check();
  bool has_grant(const sip::IncomingRequest& invite, const bodies::Body& body) const;

  const Registry& registry_;
  const db::AsyncStore& store_;
  const Grants& grants_;
  Work work_;
  Instant deadline_;
  Instant busy_at_;
  Timer next_check_;
};

}  // namespace mcptt::server
