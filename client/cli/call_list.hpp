#pragma once

#include <map>

#include "client/engine/events.hpp"

namespace mcptt::client {

// The calls as the events have shown them, and the one that commands apply to.
class CallList {
 public:
  enum class Stage : std::uint8_t { calling, ringing, connected };
  struct Entry {
    std::string peer;  // until it is known: the alias or the users that were called
    Stage stage = Stage::calling;
    bool held_by_us = false;
    bool held_by_peer = false;
    std::optional<CallId> consults_about;  // the call whose transfer this one announces
  };
  struct AnnouncedTransfer {
    CallId call;
    CallId consultation;
  };

  void add_outgoing(CallId call, Entry entry);
  void update(const Event& event);
  Result<> use(CallId call);

  const std::map<CallId, Entry>& all() const { return calls_; }
  const Entry* find(CallId call) const;
  Result<CallId> current() const;
  // The current call if it rings, else the one that has rung longest.
  Result<CallId> ringing() const;
  // The one that the current call is part of.
  Result<AnnouncedTransfer> announced_transfer() const;

 private:
  void on(const IncomingCall& event);
  void on(const Connected& event);
  void on(const HoldChanged& event);
  void on(const AliasResolved& event) { enter(event.call).peer = event.user.str(); }
  void on(const CallForwarded& event) { enter(event.call).peer = event.target.str(); }
  void on(const RemoteCallStarted& event) { enter(event.call).peer = event.callee.str(); }
  void on(const CallTransferred& event);
  void on(const CallFailed& event) { remove(event.call); }
  void on(const CallEnded& event) { remove(event.call); }
  void on(const auto& /*event*/) {}

  // Adds the call if it is new. It then becomes current only if it is alone.
  Entry& enter(CallId call);
  void remove(CallId call);

  std::map<CallId, Entry> calls_;
  CallId current_{};
};

}  // namespace mcptt::client
