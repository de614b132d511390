#pragma once

#include "server/admin/xcap.hpp"
#include "stack/net/event_loop.hpp"

namespace mcptt::server {

// The documents for clients, and their listener.
struct XcapService {
  // Both are null without [xcap].
  static Result<XcapService> open(Node& node, net::EventLoop& loop, Log& log);

  std::unique_ptr<Xcap> documents;
  std::unique_ptr<http::Listener> listener;
};

}  // namespace mcptt::server
