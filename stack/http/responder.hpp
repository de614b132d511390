#pragma once

#include <memory>
#include <mutex>

#include "stack/http/listener.hpp"

namespace mcptt::http {

// The way from any thread back to a listener's loop, for as long as the listener lasts.
class ReturnPath : public std::enable_shared_from_this<ReturnPath> {
 public:
  explicit ReturnPath(Loop& loop) : loop_(&loop) {}

  void post(std::function<void()> task);
  // On the loop. Tasks that are still on their way do not run.
  void close();

 private:
  std::mutex mutex_;
  Loop* loop_;
};

// `deliver` runs at most once, on the loop.
Responder make_responder(std::shared_ptr<ReturnPath> path, std::function<void(Response)> deliver);

}  // namespace mcptt::http
