#pragma once

#include "server/cluster/proxy.hpp"
#include "server/participating/pre_established_sessions.hpp"

namespace mcptt::server {

// A client's request may come to any node of a cluster. This sends it to the one that serves its sender,
// where that user's calls, sessions and grants are.
class Reception {
 public:
  using Serve = std::function<void(sip::IncomingRequest)>;

  Reception(const Registry& registry, db::AsyncStore& store, const PreEstablishedSessions& sessions,
            Serve serve_here)
      : registry_(registry),
        store_(store),
        sessions_(sessions),
        serve_here_(std::move(serve_here)),
        proxy_(registry.endpoint) {}

  void on_request(sip::IncomingRequest request);
  std::size_t requests_under_way() const { return proxy_.size() + held_; }

 private:
  std::optional<McpttId> sender_of(const sip::IncomingRequest& request) const;
  void await_news(sip::IncomingRequest request);
  void route(sip::IncomingRequest request, const std::optional<McpttId>& sender);

  const Registry& registry_;
  db::AsyncStore& store_;
  const PreEstablishedSessions& sessions_;
  Serve serve_here_;
  Proxy proxy_;
  std::size_t held_ = 0;
};

}  // namespace mcptt::server
