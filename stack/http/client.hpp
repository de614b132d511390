#pragma once

#include <memory>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"
#include "stack/base/url.hpp"
#include "stack/http/message.hpp"

namespace mcptt::http {

// A blocking HTTP/1.1 client that keeps its connection between requests.
class Client {
 public:
  // Each request has its own target, so that of `server` is not used. `timeout` bounds each request, apart
  // from looking up the name. The CA file is read for each new connection.
  explicit Client(Url server, Duration timeout = 30s, std::size_t largest_body = std::size_t{1} << 28U);
  ~Client();

  // A response of any status is a success. The error names the server and the cause.
  Result<Response> send(const Request& request);

 private:
  class Channel;
  std::unique_ptr<Channel> channel_;
};

}  // namespace mcptt::http
