#include "server/mcpttd/xcap_service.hpp"

#include "server/node/node.hpp"

namespace mcptt::server {

Result<XcapService> XcapService::open(Node& node, net::EventLoop& loop, Log& log) {
  // Anyone may connect, and a client needs one short request, so no connection is held for long.
  constexpr http::Limits limits{.body = 65'536, .connections = 1024, .idle = 5s, .transfer = 10s};
  const auto& settings = node.settings();
  if (!settings.xcap.listen) return XcapService{};
  auto verifier = security::TokenVerifier::create(settings.auth);
  if (!verifier) return fail(verifier);
  auto documents = std::make_unique<Xcap>(node, loop, log, std::move(*verifier));
  auto listener =
      http::Listener::open(loop, *settings.xcap.listen, std::bind_front(&Xcap::handle, documents.get()),
                           limits, settings.xcap.credentials);
  if (!listener) return fail("xcap.listen: " + listener.error().message);
  return XcapService{std::move(documents), std::move(*listener)};
}

}  // namespace mcptt::server
