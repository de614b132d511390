#pragma once

#include <functional>
#include <span>

#include "client/cli/input.hpp"
#include "client/cli/output.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::client {

using Words = std::span<const std::string>;
// Called once, when a command that takes time is over.
using Done = std::function<void(const Result<>&)>;

// Runs the input's commands one after another. An error ends it, unless a person is typing them.
class Script {
 public:
  struct Handlers {
    std::function<Result<>(Words)> run;
    std::function<void(bool succeeded)> finished;
  };

  Script(Loop& loop, Input input, Output& output, std::string prompt, Handlers handlers);

  void start();
  // As at the end of the input.
  void finish() { end(true); }
  // On a signal. That is a failure if it cuts a script's command short.
  void interrupt();

  // For the running command: the next one waits until the result has been called.
  Done suspend();
  // The same, except that a person may go on typing.
  Done suspend_unless_typed();

 private:
  enum class State : std::uint8_t { not_started, running, suspended, over };

  void prompt();
  void read_line();
  void after_command(const Result<>& outcome);
  void end(bool succeeded);

  Loop& loop_;
  Input input_;
  Output& output_;
  std::string prompt_;
  Handlers handlers_;
  State state_ = State::not_started;
  Timer look_again_;
};

}  // namespace mcptt::client
