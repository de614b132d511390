#pragma once

#include <list>

#include "client/engine/transfers.hpp"

namespace mcptt::client {

// A callee may transfer a call as soon as it has answered, and in a core that MESSAGE can overtake the 200 of
// our INVITE. It waits here for the call to connect.
class EarlyTransfers {
 public:
  using Answer = std::function<void(sip::IncomingRequest&, const bodies::McpttInfo&)>;
  EarlyTransfers(Clock& clock, Transfers& transfers, Answer answer)
      : clock_(clock), transfers_(transfers), answer_(std::move(answer)) {}

  bool should_hold(const bodies::McpttInfo& info) const;
  void hold(sip::IncomingRequest request, const bodies::McpttInfo& info);
  void on_connected();

 private:
  struct Held {
    Held(sip::IncomingRequest message, bodies::McpttInfo content, Clock& clock)
        : request(std::move(message)), info(std::move(content)), limit(clock) {}
    sip::IncomingRequest request;
    bodies::McpttInfo info;
    Timer limit;
  };

  void release(std::list<Held>::iterator held);

  Clock& clock_;
  Transfers& transfers_;
  Answer answer_;
  std::list<Held> held_;
};

}  // namespace mcptt::client
