#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/node/node.hpp"
#include "stack/http/listener.hpp"

namespace mcptt::server {

// One request to the API that has found its route.
struct Exchange {
  Node& node;
  Log& log;
  Loop& signalling;  // the node's, for threads that may outlast the node
  McpttId user;      // from the path, where the route has {user}
  std::map<std::string, std::string> query;
  std::string body;
  http::Responder respond;
  std::string source;  // the address that asks
  std::string item;    // what stands for any other {name} in the path, decoded
  std::vector<http::Header> headers;
  bool may_write = false;
  WallTime started;  // when the API began to serve

  // Empty when it is absent.
  std::string parameter(const std::string& name) const {
    const auto found = query.find(name);
    return found == query.end() ? "" : found->second;
  }
};

struct Route {
  std::string_view method;
  std::string_view path;  // as in the OpenAPI document, with at most one {name}
  std::function<void(Exchange)> handle;
  // The names in its query, with spaces between them. Any other gets 400.
  std::optional<std::string_view> parameters;
};
using AdminRoutes = std::vector<Route>;

// A route starts on the listener's thread, where reading a large document delays no call. Anything that
// touches the node goes through here.
template <class Work>
void on_signalling_loop(Exchange exchange, Work work) {
  Loop& loop = exchange.signalling;
  loop.post([exchange = std::move(exchange), work = std::move(work)]() mutable { work(exchange); });
}

}  // namespace mcptt::server
