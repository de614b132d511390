#pragma once

#include <string>
#include <thread>

#include "stack/net/event_loop.hpp"

namespace mcptt::net {

// Runs a loop on a thread of its own. Declare it after all that the loop's handlers use.
class LoopThread {
 public:
  // `name` is what top and perf show; the system keeps 15 characters.
  LoopThread(EventLoop& loop, const std::string& name);
  LoopThread(const LoopThread&) = delete;
  LoopThread& operator=(const LoopThread&) = delete;
  // Waits for the tasks posted so far, then stops the loop.
  ~LoopThread();

 private:
  EventLoop& loop_;
  std::thread thread_;
};

}  // namespace mcptt::net
