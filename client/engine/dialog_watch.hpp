#pragma once

#include "client/engine/context.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::client {

// Finds out that the server's end of a dialog has died, by UPDATEs without a body. A 408 or 481 ends the
// dialog by itself. Silence or a 5xx counts only once the core has shown, by answering an OPTIONS, that the
// way to it is open: over a stalled link nothing would be gained by starting anew.
class DialogWatch {
 public:
  // `on_dead` may destroy the watch.
  DialogWatch(Context& context, const sip::Session::Handle& dialog, std::function<void()> on_dead);
  DialogWatch(const DialogWatch&) = delete;
  DialogWatch& operator=(const DialogWatch&) = delete;
  ~DialogWatch();

  // Begins, or changes the pace. With 0 it checks only when told to.
  void check_every(Duration interval);
  void stop();

  void check();
  // For when a request has gone unanswered already, and a user is waiting.
  void check_urgently();
  void on_update_result(const sip::Message& response);

 private:
  enum class State : std::uint8_t { off, content, asking_server, asking_core, asking_again };

  void ask_core();
  void on_core_answered(const sip::Message& response);
  void rest();

  Context& context_;
  const sip::Session::Handle& dialog_;
  std::function<void()> on_dead_;
  State state_ = State::off;
  Duration interval_{};
  Duration last_wait_{};
  Timer timer_;
  std::shared_ptr<DialogWatch*> question_;  // the OPTIONS transaction holds it weakly
};

// For when something suggests that a node has died.
void check_every_dialog(Context& context);

}  // namespace mcptt::client
