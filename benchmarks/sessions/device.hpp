#pragma once

#include "benchmarks/sessions/device_loop.hpp"
#include "benchmarks/sessions/rig.hpp"
#include "benchmarks/sessions/server.hpp"
#include "client/engine/engine.hpp"

namespace mcptt::bench {

// A new user's real client engine, at a loopback address of its own. Any refusal or loss aborts the rig.
class Device {
 public:
  Device(Rig& rig, Server& server, Link link);

  // These three only begin, and belong inside Rig::perform().
  void authorise() { engine_->authorise(); }
  void open_sessions(std::size_t count);
  void log_off() { engine_->log_off(); }
  bool is_ready() const { return authorised_ && open_sessions_ == wanted_sessions_; }

  void sleep() { loop_.sleep(); }
  void wake() { must(loop_.wake()); }

  // A whole call, in sessions at both ends if this device has any. Gives the time until it had the floor.
  Duration call(Device& callee);

 private:
  struct Call {
    std::optional<bool> pre_established;  // once connected
    std::optional<Instant> granted;
    bool hears_talker = false;
    bool ended = false;
  };

  void on_event(const client::Event& event);
  void abort(std::string_view what);
  void abort(std::string_view what, const sip::Refusal& refusal);

  Rig& rig_;
  Duration delay_;
  DeviceLoop loop_;
  std::unique_ptr<client::Engine> engine_;
  bool authorised_ = false;
  std::size_t wanted_sessions_ = 0;
  std::size_t open_sessions_ = 0;
  Call call_;
};

}  // namespace mcptt::bench
