#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/media/call_description.hpp"
#include "server/media/port_pool.hpp"
#include "stack/media/session_control.hpp"

namespace mcptt::server {

// A pre-established session's hold on its ports, for use on the signalling loop. One call after another
// borrows them. Destroying it closes its channels.
class StandingPorts {
 public:
  // It runs on the signalling loop, unless it has been let go by then.
  using Acknowledged = std::shared_ptr<std::function<void(media::ReasonCode)>>;

  StandingPorts(WorkerLink& worker, std::uint64_t id, Family family);
  StandingPorts(StandingPorts&& other) noexcept;
  StandingPorts& operator=(StandingPorts&&) = delete;
  ~StandingPorts();

  const PortGroup& group() const { return group_; }

  // Of the description, the addresses, the user and the cipher count.
  void declare(LegDescription description);
  // From now on, with these credentials in place of any earlier ones.
  void answer_connectivity_checks(std::string fragment, std::string password);
  void ignore_connectivity_checks();

  // Sends a Connect or a Disconnect once.
  void send(const media::SessionControlMessage& message, const Acknowledged& acknowledged);
  // For a call that the client has learnt of by INVITE, and so gets no Connect for.
  void open_to_call();
  void end_call();
  // For a ControlTap. It outlasts the call, since the Disconnect does.
  void label(std::string call) const;

 private:
  friend class MediaCall;

  template <class Task>
  void run(Task task) const;

  StandingPlace place_;
  PortGroup group_;
};

}  // namespace mcptt::server
