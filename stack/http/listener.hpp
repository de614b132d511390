#pragma once

#include <functional>
#include <memory>

#include "stack/http/message.hpp"
#include "stack/net/event_loop.hpp"
#include "stack/tls/credentials.hpp"

namespace mcptt::http {

// Call it once: at once or later, from any thread, even when the listener is gone. If every copy is destroyed
// uncalled, the answer is 500.
using Responder = std::function<void(Response)>;

// Called on the listener's loop. HEAD arrives as GET, and the body of its response is left out.
using Handler = std::function<void(Request, Responder)>;

struct Limits {
  std::size_t body = std::size_t{1} << 20U;  // octets; more is answered with 413
  std::size_t connections = 256;             // any more are closed at once, unless one makes way
  Duration idle = 60s;                       // before a request begins
  Duration transfer = 30s;                   // for a request's head, for its body, and for the response
  Duration making_way = 5s;                  // how long one must have been idle or slow, for that
};

// An HTTP/1.1 server. Create and destroy it on its loop, or while that is not running.
class Listener {
 public:
  // With `credentials` it speaks only HTTPS, and the handshake counts as part of the first request's head.
  static Result<std::unique_ptr<Listener>> open(
      net::EventLoop& loop, const Address& local, Handler handler, const Limits& limits = {},
      std::shared_ptr<const tls::Credentials> credentials = nullptr);
  // Closes every connection.
  virtual ~Listener() = default;
  virtual Address local() const = 0;
};

}  // namespace mcptt::http
