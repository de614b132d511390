#include "stack/net/watch.hpp"

#include <boost/asio/io_context.hpp>
// Compiles only after the line above.
#include <boost/asio/detail/reactor.hpp>

namespace mcptt::net {
namespace {

using Reactor = boost::asio::detail::reactor;

// Asio's async_wait calls epoll_ctl for every wait, because it cannot know that the socket has been emptied:
// one more system call for each datagram. This operation tells the reactor that it has, as Asio's own reads
// do.
class Readiness final : public boost::asio::detail::reactor_op {
 public:
  Readiness(std::weak_ptr<void> lifetime, Task task)
      : reactor_op({}, &report_emptied, &finish), lifetime_(std::move(lifetime)), task_(std::move(task)) {}

 private:
  static status report_emptied(reactor_op* /*self*/) { return done_and_exhausted; }

  // There is no owner when the loop is being destroyed.
  static void finish(void* owner, boost::asio::detail::operation* base,
                     const boost::system::error_code& /*error*/, std::size_t /*bytes*/) {
    const std::unique_ptr<Readiness> self(static_cast<Readiness*>(base));
    if (owner != nullptr && !self->lifetime_.expired()) self->task_();
  }

  std::weak_ptr<void> lifetime_;
  Task task_;
};

}  // namespace

struct Watch::Registration {
  explicit Registration(Reactor& owner) : reactor(owner) {}
  ~Registration() {
    reactor.deregister_descriptor(descriptor, state, /*closing=*/false);
    reactor.cleanup_descriptor_data(state);
  }

  void await(int direction, std::weak_ptr<void> lifetime, Task task) {
    auto operation = std::make_unique<Readiness>(std::move(lifetime), std::move(task));
    reactor.start_op(direction, descriptor, state, operation.release(), /*is_continuation=*/false,
                     /*allow_speculative=*/true);
  }

  Reactor& reactor;
  int descriptor = -1;
  Reactor::per_descriptor_data state = nullptr;
};

Watch::Watch(Dispatcher& dispatcher)
    : registration_(std::make_shared<Registration>(boost::asio::use_service<Reactor>(dispatcher.context()))) {
}

Watch::~Watch() = default;

Result<> Watch::start(int descriptor) {
  registration_->reactor.init_task();
  registration_->descriptor = descriptor;
  const int error = registration_->reactor.register_descriptor(descriptor, registration_->state);
  if (error != 0) return fail("cannot watch a socket: " + std::system_category().message(error));
  return {};
}

void Watch::stop() { registration_ = std::make_shared<Registration>(registration_->reactor); }

void Watch::when_readable(Task task) { registration_->await(Reactor::read_op, lifetime(), std::move(task)); }

void Watch::when_writable(Task task) { registration_->await(Reactor::write_op, lifetime(), std::move(task)); }

void Watch::soon(Task task) {
  auto operation = std::make_unique<Readiness>(lifetime(), std::move(task));
  registration_->reactor.post_immediate_completion(operation.release(), /*is_continuation=*/false);
}

}  // namespace mcptt::net
