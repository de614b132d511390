#pragma once

#include <vector>

#include "client/engine/dialog_watch.hpp"
#include "stack/media/session_control.hpp"
#include "stack/sip/call_setup.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::client {

class SessionLeg;

// The REFERs of one pre-established session. They go one at a time, so that none overtakes another.
class SessionRefers {
 public:
  // Of a call. The callee is empty when it could be any of several.
  struct Parties {
    McpttId caller;
    McpttId callee;
  };

  // `on_lost` is to close the session, when a REFER has timed out.
  SessionRefers(Context& context, const sip::Session::Handle& dialog, DialogWatch& watch,
                std::function<void()> on_lost);

  // TS 24.379 11.1.1.2.2.1. The leg is told the final response.
  void call(SessionLeg& leg, const sip::CallSetup& call);
  // 6.2.5.2. Without the call's identity, it names the session.
  void leave(const std::string& identity, std::string_view release_reason = {});
  // For a call that is given up before its Connect, which may yet come.
  void note_abandoned(Parties parties);
  // Tells the leg nothing more. With `withdraw`, a call that its REFER still brings about is left at once.
  void forget(const SessionLeg& leg, bool withdraw);
  // The session is over. Gives the legs that were waiting.
  std::vector<SessionLeg*> give_up();

  bool has_sent(const SessionLeg& leg) const { return under_way_ && queue_.front().leg == &leg; }
  bool may_be_of_abandoned_call(const media::SessionControlMessage& connect) const;

 private:
  struct Refer {
    sip::Request request;
    SessionLeg* leg = nullptr;
    bool withdrawn = false;
  };

  struct Abandoned {
    Parties parties;
    Instant until = Instant::max();  // known once the server has taken note
  };

  bool is_leaving() const;
  sip::Request new_refer() const;
  Refer leaving(const std::string& identity) const;
  void send_next();
  void on_final(const sip::Message& response);

  Context& context_;
  const sip::Session::Handle& dialog_;
  DialogWatch& watch_;
  std::function<void()> on_lost_;
  Timer slow_;
  std::vector<Refer> queue_;
  std::vector<Abandoned> abandoned_;
  std::shared_ptr<SessionRefers*> under_way_;  // the first one's transaction holds it weakly
};

}  // namespace mcptt::client
