#include "stack/http/responder.hpp"

#include <atomic>

namespace mcptt::http {
namespace {

class OwedResponse {
 public:
  OwedResponse(std::shared_ptr<ReturnPath> path, std::function<void(Response)> deliver)
      : path_(std::move(path)), deliver_(std::move(deliver)) {}
  ~OwedResponse() {
    if (!given_) give(problem(500, "the server failed to answer this request"));
  }

  void give(Response response) {
    if (given_.exchange(true)) return;
    path_->post(
        [deliver = deliver_, response = std::move(response)]() mutable { deliver(std::move(response)); });
  }

 private:
  std::shared_ptr<ReturnPath> path_;
  std::function<void(Response)> deliver_;
  std::atomic<bool> given_ = false;
};

}  // namespace

void ReturnPath::post(std::function<void()> task) {
  const std::scoped_lock lock(mutex_);
  if (loop_ == nullptr) return;
  loop_->post([self = shared_from_this(), task = std::move(task)] {
    if (self->loop_ != nullptr) task();
  });
}

void ReturnPath::close() {
  const std::scoped_lock lock(mutex_);
  loop_ = nullptr;
}

Responder make_responder(std::shared_ptr<ReturnPath> path, std::function<void(Response)> deliver) {
  return [owed = std::make_shared<OwedResponse>(std::move(path), std::move(deliver))](Response response) {
    owed->give(std::move(response));
  };
}

}  // namespace mcptt::http
