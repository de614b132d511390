#pragma once

#include <string>
#include <string_view>

namespace mcptt::ctl {

// One line on standard error, if that is a terminal. It is wiped at the end.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  // `share` is from 0 to 1.
  void show(std::string_view step, double share);

 private:
  bool on_terminal_;
  std::string shown_;
};

}  // namespace mcptt::ctl
