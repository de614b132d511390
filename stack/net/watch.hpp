#pragma once

#include "stack/base/result.hpp"
#include "stack/net/dispatcher.hpp"

namespace mcptt::net {

// Waits on one descriptor, which must stay open until stop(). No task runs after stop() or destruction.
class Watch {
 public:
  explicit Watch(Dispatcher& dispatcher);
  ~Watch();

  Result<> start(int descriptor);
  void stop();

  // Edge-triggered: ask only after reading all that there was. A wake-up may find nothing to do.
  void when_readable(Task task);
  void when_writable(Task task);
  // Lets every other ready socket go first. Works without a descriptor.
  void soon(Task task);

  // Expires on stop() and destruction, so that a socket can tell whether it survived its handler.
  std::weak_ptr<void> lifetime() const { return registration_; }

 private:
  struct Registration;

  std::shared_ptr<Registration> registration_;
};

}  // namespace mcptt::net
