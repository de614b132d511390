#include "server/participating/client_messages.hpp"

namespace mcptt::server {

void ClientMessages::on_message(sip::IncomingRequest request, const bodies::Body& body) {
  const auto device = registry_.access.sender(request, body.info ? body.info->client_id : std::nullopt);
  if (!device) return registry_.endpoint.refuse(request, device.error());
  if (!body.location)
    return registry_.endpoint.refuse(request, {.status = 400, .text = "Missing location Report"});
  // TS 24.379 clause 13
  registry_.positions.note((*device)->user, body.location);
  request.respond(200);
}

}  // namespace mcptt::server
