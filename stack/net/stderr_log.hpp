#pragma once

#include <memory>

#include "stack/base/log.hpp"

namespace mcptt::net {

// Writes "time=2026-01-01T10:00:00.123Z level=info event=..." from a thread of its own. When the reader falls
// behind, the oldest waiting lines are dropped.
class StderrLog final : public Log {
 public:
  static constexpr int standard_error = 2;

  explicit StderrLog(Severity minimum = Severity::info, int descriptor = standard_error);
  // Writes the waiting lines, but gives a reader that is stuck only half a second.
  ~StderrLog() override;

  void write(Severity severity, const LogLine& line) override;
  // Both from any thread.
  void set_minimum(Severity minimum);
  std::uint64_t dropped() const override;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace mcptt::net
