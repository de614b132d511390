#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mcptt {

enum class Severity : std::uint8_t { debug, info, warning, error };

// One event as key=value pairs (logfmt). Values are quoted and escaped as needed, so text from a peer can
// neither end the line nor pass for another field.
class LogLine {
 public:
  explicit LogLine(std::string_view event) { add("event", event); }

  LogLine& add(std::string_view key, std::string_view value);
  LogLine& add(std::string_view key, std::int64_t value) { return add(key, std::to_string(value)); }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

// May be written from any thread, and never makes the writer wait for a file.
class Log {
 public:
  virtual ~Log() = default;
  virtual void write(Severity severity, const LogLine& line) = 0;
  // Lines lost so far, rather than make a writer wait.
  virtual std::uint64_t dropped() const { return 0; }
};

}  // namespace mcptt
