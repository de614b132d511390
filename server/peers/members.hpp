#pragma once

#include <list>

#include "server/peers/pulse.hpp"
#include "server/registry/bindings.hpp"

namespace mcptt::server {

// The other nodes of a cluster, which are those that share our database, and which of them serves whom. The
// database lists them, and each node sees for itself whether they answer.
class Members {
 public:
  struct Member {
    db::NodeEntry entry;
    NextHop hop;
    Peer peer;
    Pulse* pulse = nullptr;
    std::unique_ptr<Timer> forgetting;

    bool is_in_service() const { return pulse->state() == Pulse::State::alive; }
  };

  // Without a shared store there are none.
  Members(const config::Settings& settings, sip::Endpoint& endpoint, db::AsyncStore& store,
          Bindings& bindings, Pulses& pulses, Log& log, const std::vector<db::NodeEntry>& stored);

  // Once this node listens, and when it stops.
  void announce();
  void take_leave();
  void update(const std::vector<db::NodeEntry>& entries);

  // Null when the user is to be served here. One whose node has fallen silent is adopted.
  const Member* serving(const McpttId& user);
  // For a user whose node takes no more calls.
  void adopt(const McpttId& user);
  const Member* at(const Address& address) const;
  const std::map<std::string, Member*>& all() const { return by_name_; }
  const std::optional<db::NodeEntry>& own() const { return own_; }

 private:
  void check_own_entry(const std::vector<db::NodeEntry>& entries);
  void add(const db::NodeEntry& entry);
  void on_change(Member& member, Pulse::State state);
  const Member* named(const std::string& name) const;

  const config::Settings& settings_;
  sip::Endpoint& endpoint_;
  db::AsyncStore& store_;
  Bindings& bindings_;
  Pulses& pulses_;
  Log& log_;
  bool serves_users_;
  std::optional<db::NodeEntry> own_;  // from announce() to take_leave()
  std::list<Member> ever_seen_;       // a call may outlast its node's entry
  std::map<std::string, Member*> by_name_;
};

}  // namespace mcptt::server
