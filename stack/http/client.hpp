#pragma once

#include <memory>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"
#include "stack/http/message.hpp"

namespace mcptt::http {

// A blocking HTTP/1.1 client that keeps its connection between requests.
class Client {
 public:
  // `server` is "host:port", with a name, an IPv4 address or an IPv6 address in brackets. `timeout` bounds
  // each request, apart from looking up the name.
  explicit Client(std::string server, Duration timeout = 30s);
  ~Client();

  // A response of any status is a success. The error names the server and the cause.
  Result<Response> send(const Request& request);

 private:
  class Channel;
  std::unique_ptr<Channel> channel_;
};

}  // namespace mcptt::http
