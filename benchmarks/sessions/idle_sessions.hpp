#pragma once

#include <deque>

#include "benchmarks/sessions/device.hpp"

namespace mcptt::bench {

// Many users who hold sessions and do nothing, and what that costs the server.
class IdleSessions {
 public:
  struct Plan {
    std::size_t users = 0;
    std::size_t per_user = 0;
    bool offers_ice = false;
    bool waits = true;  // for the server's transactions to end
  };

  IdleSessions(Rig& rig, Server& server, const Plan& plan) : rig_(rig), server_(server), plan_(plan) {}

  // Prints each stage, and gives the bytes of resident memory per session.
  double measure();

 private:
  struct Stage {
    double sessions = 0;
    double bytes = 0;
  };

  void for_users(std::size_t first, std::size_t end, const std::function<void(Device&)>& begin);
  void open_sessions(std::size_t first, std::size_t end);
  void let_transactions_end();
  Stage record(std::string_view name, std::size_t users_with_sessions);
  void call_a_sample();

  Rig& rig_;
  Server& server_;
  Plan plan_;
  std::deque<Device> devices_;
};

}  // namespace mcptt::bench
