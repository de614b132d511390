#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <string>
#include <vector>

#include "stack/base/clock.hpp"

namespace mcptt::test {

using Arguments = std::vector<std::string>;

// A child whose standard input is one pipe, and whose standard output and error are another.
class Process {
 public:
  static constexpr Duration patience = 30s;

  // The program is looked for among ours, and then on the PATH. It runs in `folder`.
  Process(const Arguments& command, const std::string& folder);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void type(std::string_view lines) const;
  void close_input();
  void signal(int number) const;

  // Reads until the output has held `text` so many times.
  testing::AssertionResult prints(std::string_view text, std::size_t times = 1);
  // Reads to the end. A death by signal gives 128 and its number, and a time-out -1.
  int exit_status(Duration timeout = patience);
  testing::AssertionResult exits_with(int status, Duration timeout = patience);
  const std::string& output() const { return output_; }
  // Reads what has come, without waiting for more.
  const std::string& output_by_now();
  // For a child that says much while nobody reads.
  void widen_output_pipe() const;
  // Leaves no room in the pipe that the child writes to, until it is read again.
  void fill_output_pipe() const;

 private:
  bool read_more(Instant deadline);

  pid_t pid_ = 0;
  int input_ = -1;
  int output_pipe_ = -1;
  std::string output_;
  std::optional<int> status_;
};

std::size_t occurrences(std::string_view text, std::string_view part);
testing::AssertionResult holds(std::string_view text, std::string_view part);

}  // namespace mcptt::test
