#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "stack/net/stderr_log.hpp"

namespace mcptt::test {
namespace {

class LogOutput : public testing::Test {
 protected:
  LogOutput() { EXPECT_EQ(pipe(ends_.data()), 0); }
  ~LogOutput() override {
    for (const int end : ends_) close(end);
  }

  int output() const { return ends_[1]; }
  void close_reader() { close(std::exchange(ends_[0], -1)); }

  // Waits for something to read.
  std::string read_some() const {
    std::string text(65536, '\0');
    text.resize(static_cast<std::size_t>(std::max<ssize_t>(read(ends_[0], text.data(), text.size()), 0)));
    return text;
  }

 private:
  std::array<int, 2> ends_{};
};

TEST_F(LogOutput, LineIsWrittenWithTimeAndLevelWhileTheLogIsOpen) {
  net::StderrLog log(Severity::info, output());
  log.write(Severity::debug, LogLine("hidden"));
  log.write(Severity::warning, LogLine("call").add("to", "{bob}"));
  std::string line = read_some();
  std::replace_if(
      line.begin(), line.end(), [](char c) { return c >= '0' && c <= '9'; }, '0');
  EXPECT_EQ(line, "time=0000-00-00T00:00:00.000Z level=warning event=call to={bob}\n");
}

TEST_F(LogOutput, WaitingLinesAreWrittenAtExit) {
  {
    net::StderrLog log(Severity::info, output());
    for (int i = 0; i < 200; ++i) log.write(Severity::info, LogLine("call"));
  }
  const std::string text = read_some();
  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 200);
}

TEST_F(LogOutput, FullPipeStallsNeitherWriterNorExit) {
  net::StderrLog log(Severity::info, output());
  for (int i = 0; i < 20000; ++i) log.write(Severity::info, LogLine("call"));
  EXPECT_GT(log.dropped(), 10000U);
}

TEST_F(LogOutput, ReaderThatHasGoneDoesNotEndTheProcess) {
  close_reader();
  net::StderrLog log(Severity::info, output());
  log.write(Severity::info, LogLine("call"));
}

}  // namespace
}  // namespace mcptt::test
