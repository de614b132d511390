#pragma once

#include <gmock/gmock.h>

#include <boost/json.hpp>
#include <sstream>

#include "tests/programs/site.hpp"

namespace mcptt::test {

inline Arguments lines_in(const std::string& text) {
  Arguments lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

// A site as its operator sees it.
class OperatedSite : public Site {
 protected:
  boost::json::value facts(const Arguments& arguments) const {
    return boost::json::parse(ask(joined(arguments, {"--json"})));
  }

  // What a mcpttctl prints that ends with this status.
  std::string ends_with(int status, const Arguments& arguments) const {
    const auto process = ctl(arguments);
    EXPECT_TRUE(process->exits_with(status)) << testing::PrintToString(arguments);
    return process->output();
  }

  // What any other program prints that succeeds.
  std::string output_of(const Arguments& command) const {
    const auto process = run(command);
    EXPECT_TRUE(process->exits_with(0));
    return process->output();
  }

  // Records are stored a second's worth at a time.
  bool comes_to_have_call_records(std::size_t count) const {
    const Instant deadline = std::chrono::steady_clock::now() + Process::patience;
    while (std::chrono::steady_clock::now() < deadline) {
      if (facts({"call-records", "--all"}).as_array().size() == count) return true;
    }
    return false;
  }
};

}  // namespace mcptt::test
