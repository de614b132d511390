#include "tests/programs/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>
#include <utility>

namespace mcptt::test {
namespace {

[[noreturn]] void become(Arguments command, const std::string& folder, int input, int output) {
  constexpr int not_found = 127;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  std::signal(SIGPIPE, SIG_DFL);
  dup2(input, STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  std::vector<char*> words;
  for (auto& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  if (chdir(folder.c_str()) == 0) {
    execv((MCPTT_PROGRAMS "/" + command.front()).c_str(), words.data());
    execvp(words.front(), words.data());
  }
  std::perror(words.front());
  _exit(not_found);
}

}  // namespace

Process::Process(const Arguments& command, const std::string& folder) {
  std::signal(SIGPIPE, SIG_IGN);
  std::array<int, 2> input{};
  std::array<int, 2> output{};
  if (pipe2(input.data(), O_CLOEXEC) != 0 || pipe2(output.data(), O_CLOEXEC) != 0)
    throw std::runtime_error("no pipe");
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot fork");
  if (pid_ == 0) become(command, folder, input[0], output[1]);
  close(input[0]);
  close(output[1]);
  input_ = input[1];
  output_pipe_ = output[0];
}

Process::~Process() {
  signal(SIGTERM);
  if (exit_status(5s) < 0) {
    signal(SIGKILL);
    waitpid(pid_, nullptr, 0);
  }
  close_input();
  close(output_pipe_);
}

void Process::type(std::string_view lines) const {
  EXPECT_EQ(write(input_, lines.data(), lines.size()), static_cast<ssize_t>(lines.size()));
}

void Process::close_input() {
  if (input_ >= 0) close(std::exchange(input_, -1));
}

void Process::signal(int number) const {
  if (!status_) kill(pid_, number);
}

testing::AssertionResult Process::prints(std::string_view text, std::size_t times) {
  const Instant deadline = std::chrono::steady_clock::now() + patience;
  while (occurrences(output_, text) < times) {
    if (!read_more(deadline))
      return testing::AssertionFailure() << "too few of " << text << " in:\n" << output_;
  }
  return testing::AssertionSuccess();
}

int Process::exit_status(Duration timeout) {
  constexpr int by_signal = 128;
  if (status_) return *status_;
  const Instant deadline = std::chrono::steady_clock::now() + timeout;
  while (read_more(deadline)) {
  }
  if (std::chrono::steady_clock::now() >= deadline) return -1;
  int status = 0;
  waitpid(pid_, &status, 0);
  status_ = WIFEXITED(status) ? WEXITSTATUS(status) : by_signal + WTERMSIG(status);
  return *status_;
}

testing::AssertionResult Process::exits_with(int status, Duration timeout) {
  const int actual = exit_status(timeout);
  if (actual == status) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the status is " << actual << ", after:\n" << output_;
}

const std::string& Process::output_by_now() {
  while (read_more(std::chrono::steady_clock::now() + 1ms)) {
  }
  return output_;
}

void Process::widen_output_pipe() const { fcntl(output_pipe_, F_SETPIPE_SZ, 1 << 20); }

// Opening the pipe anew gives a writer that can be non-blocking without making the child's so.
void Process::fill_output_pipe() const {
  const int writer = open(("/proc/self/fd/" + std::to_string(output_pipe_)).c_str(), O_WRONLY | O_NONBLOCK);
  ASSERT_GE(writer, 0);
  while (write(writer, "\n", 1) == 1) {
  }
  EXPECT_EQ(errno, EAGAIN);
  close(writer);
}

bool Process::read_more(Instant deadline) {
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
  pollfd waiting{output_pipe_, POLLIN, 0};
  if (left <= 0ms || poll(&waiting, 1, static_cast<int>(left.count())) <= 0) return false;
  std::array<char, 16384> block{};
  const auto size = read(output_pipe_, block.data(), block.size());
  if (size > 0) output_.append(block.data(), static_cast<std::size_t>(size));
  return size > 0;
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + part.size()))
    ++count;
  return count;
}

testing::AssertionResult holds(std::string_view text, std::string_view part) {
  if (occurrences(text, part) > 0) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no " << part << " in:\n" << text;
}

}  // namespace mcptt::test
