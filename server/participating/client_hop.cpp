#include "server/participating/client_hop.hpp"

namespace mcptt::server {

sip::Request request_to(const Registry& registry, sip::Method method, const Path& path, sip::Draft draft) {
  auto request = registry.endpoint.new_request(method, path.uri, registry.settings.psi.str(), path.uri);
  request.route = path.route;
  request.protection = path.protection;
  request.draft = std::move(draft);
  add_service_headers(request.draft);
  return request;
}

}  // namespace mcptt::server
