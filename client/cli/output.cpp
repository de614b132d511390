#include "client/cli/output.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <ctime>
#include <utility>

namespace mcptt::client {
namespace {

// A reader that has gone is no reason to drop a call.
void put(std::string_view text, std::FILE* stream) {
  std::fwrite(text.data(), 1, text.size(), stream);
  std::fflush(stream);
}

std::string time_of_day() {
  const WallTime now = std::chrono::system_clock::now();
  const std::time_t seconds = std::chrono::system_clock::to_time_t(now);
  std::tm parts{};
  localtime_r(&seconds, &parts);
  return fmt::format("{:02}:{:02}:{:02}.{:03}", parts.tm_hour, parts.tm_min, parts.tm_sec,
                     now.time_since_epoch() % 1s / 1ms);
}

// Opens rows above the cursor and writes there (ECMA-48), so that a half-typed command stays as it is.
std::string above_the_cursor(const std::string& line) {
  winsize size{};
  const bool measured = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  const std::size_t rows = (line.size() - 1) / (measured ? size.ws_col : 80U) + 1;
  std::string scroll;
  for (std::size_t row = 0; row < rows; ++row) scroll += "\033D";
  return fmt::format("{0}\033[{1}A\0337\033[{1}L\r{2}\0338\033[{1}B", scroll, rows, line);
}

}  // namespace

void Output::event(const Report& report) { write(report, time_of_day() + "  " + report.in_words(), stdout); }

void Output::reply(const Report& report) { write(report, report.in_words(), stdout); }

void Output::error(const Error& error, std::string_view file) {
  const bool placed = error.line > 0;
  const Report report{.name = "error",
                      .fields = {{"message", error.message},
                                 {"file", placed ? file : ""},
                                 {"line", placed ? std::optional(error.line) : std::nullopt}}};
  const std::string place = placed ? fmt::format("{}:{}: ", file, error.line) : "";
  write(report, printable("mcptt-client: " + place + error.message), stderr);
}

void Output::show_prompt(std::string_view name) {
  prompting_ = !json_ && isatty(STDOUT_FILENO) != 0;
  if (prompting_) put(fmt::format("{}> ", name), stdout);
}

void Output::abandon_prompt() {
  if (std::exchange(prompting_, false)) put("\n", stdout);
}

void Output::write(const Report& report, const std::string& words, std::FILE* stream) {
  if (json_) return put(report.as_json(std::chrono::system_clock::now()) + "\n", stdout);
  put(prompting_ && isatty(fileno(stream)) != 0 ? above_the_cursor(words) : words + "\n", stream);
}

}  // namespace mcptt::client
