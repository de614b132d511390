#include "server/mcpttctl/progress_bar.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace mcptt::ctl {

ProgressBar::ProgressBar() : on_terminal_(isatty(STDERR_FILENO) == 1) {}

ProgressBar::~ProgressBar() {
  if (!shown_.empty()) std::fputs(fmt::format("\r{:{}}\r", "", shown_.size()).c_str(), stderr);
}

void ProgressBar::show(std::string_view step, double share) {
  constexpr std::size_t width = 40;
  if (!on_terminal_) return;
  const auto percent = static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * 100);
  auto line =
      fmt::format("\r{:8} [{:{}}] {:3}%", step, std::string(width * percent / 100, '#'), width, percent);
  if (line == shown_) return;
  shown_ = std::move(line);
  std::fputs(shown_.c_str(), stderr);
}

}  // namespace mcptt::ctl
