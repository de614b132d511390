#include "client/cli/script.hpp"

#include <utility>

namespace mcptt::client {

Script::Script(Loop& loop, Input input, Output& output, std::string prompt, Handlers handlers)
    : loop_(loop),
      input_(std::move(input)),
      output_(output),
      prompt_(std::move(prompt)),
      handlers_(std::move(handlers)),
      look_again_(loop.clock()) {}

void Script::start() {
  if (state_ != State::not_started) return;
  if (input_.is_terminal()) output_.reply({"help", "{text}", {{"text", "Type help for the commands."}}});
  state_ = State::running;
  prompt();
}

void Script::interrupt() {
  if (state_ == State::suspended && !input_.is_terminal()) return after_command(fail("interrupted"));
  end(state_ != State::not_started);
}

Done Script::suspend() {
  state_ = State::suspended;
  return [this](const Result<>& outcome) {
    if (state_ == State::suspended) after_command(outcome);
  };
}

Done Script::suspend_unless_typed() {
  if (!input_.is_terminal()) return suspend();
  return [this](const Result<>& outcome) {
    if (!outcome && state_ != State::over) output_.error(outcome.error());
  };
}

// Posted, so that a command meets the state that every event before it has left.
void Script::prompt() {
  loop_.post([this] {
    if (state_ == State::running && input_.is_terminal()) output_.show_prompt(prompt_);
    read_line();
  });
}

void Script::read_line() {
  if (state_ != State::running) return;
  const auto line = input_.next_line();
  if (!line) {
    output_.error(line.error(), input_.name());
    return end(false);
  }
  if (!*line) return input_.at_end() ? end(true) : look_again_.start(20ms, [this] { read_line(); });

  output_.prompt_answered();
  const auto outcome = split_words(**line).and_then(
      [this](const auto& words) { return words.empty() ? Result<>() : handlers_.run(words); });
  if (state_ == State::running) after_command(outcome);
}

void Script::after_command(const Result<>& outcome) {
  const bool typed = input_.is_terminal();
  if (!outcome) output_.error({outcome.error().message, typed ? 0 : input_.line_number()}, input_.name());
  if (!outcome && !typed) return end(false);
  state_ = State::running;
  prompt();
}

void Script::end(bool succeeded) {
  if (std::exchange(state_, State::over) == State::over) return;
  output_.abandon_prompt();
  handlers_.finished(succeeded);
}

}  // namespace mcptt::client
