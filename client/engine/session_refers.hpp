#pragma once

#include <vector>

#include "client/engine/context.hpp"
#include "stack/sip/call_setup.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::client {

class SessionLeg;

// The REFERs of one pre-established session. They go one at a time, so that none overtakes another.
class SessionRefers {
 public:
  SessionRefers(Context& context, const sip::Session::Handle& dialog) : context_(context), dialog_(dialog) {}

  // TS 24.379 11.1.1.2.2.1. The leg is told the final response.
  void call(SessionLeg& leg, const sip::CallSetup& call);
  // 6.2.5.2. Without the call's identity, it names the session.
  void leave(const std::string& identity);
  // Tells the leg nothing more. With `withdraw`, a call that its REFER still brings about is left at once.
  void forget(const SessionLeg& leg, bool withdraw);
  // The session is over. Gives the legs that were waiting.
  std::vector<SessionLeg*> give_up();

  bool has_sent(const SessionLeg& leg) const { return under_way_ && queue_.front().leg == &leg; }
  // Whether the server may still believe in a call that we have left.
  bool is_leaving() const;

 private:
  struct Refer {
    sip::Request request;
    SessionLeg* leg = nullptr;
    bool withdrawn = false;
  };

  sip::Request new_refer() const;
  Refer leaving(const std::string& identity) const;
  void send_next();
  void on_final(const sip::Message& response);

  Context& context_;
  const sip::Session::Handle& dialog_;
  std::vector<Refer> queue_;
  std::shared_ptr<SessionRefers*> under_way_;  // the first one's transaction holds it weakly
};

}  // namespace mcptt::client
