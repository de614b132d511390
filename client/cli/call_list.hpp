#pragma once

#include <map>

#include "client/engine/events.hpp"

namespace mcptt::client {

// The calls as the events have shown them, and the one that commands apply to.
class CallList {
 public:
  enum class Stage : std::uint8_t { calling, ringing, connected };
  struct Entry {
    McpttId peer;
    Stage stage = Stage::calling;
    bool held_by_us = false;
    bool held_by_peer = false;
  };

  void add_outgoing(CallId call, const McpttId& callee);
  void update(const Event& event);
  Result<> use(CallId call);

  const std::map<CallId, Entry>& all() const { return calls_; }
  const Entry* find(CallId call) const;
  Result<CallId> current() const;
  // The current call if it rings, else the one that has rung longest.
  Result<CallId> ringing() const;

 private:
  void remove(CallId call);

  std::map<CallId, Entry> calls_;
  CallId current_{};
};

}  // namespace mcptt::client
