#pragma once

#include <cstdio>

#include "client/cli/report.hpp"
#include "stack/base/result.hpp"

namespace mcptt::client {

// Standard output and standard error: plain words or JSON lines, around the prompt if there is one.
class Output {
 public:
  explicit Output(bool json) : json_(json) {}

  void event(const Report& report);
  // What a command answers.
  void reply(const Report& report);
  // `file` is that in which the error's line lies.
  void error(const Error& error, std::string_view file = {});

  // Only on a terminal.
  void show_prompt(std::string_view name);
  void prompt_answered() { prompting_ = false; }
  void abandon_prompt();

 private:
  void write(const Report& report, const std::string& words, std::FILE* stream);

  bool json_;
  bool prompting_ = false;
};

}  // namespace mcptt::client
