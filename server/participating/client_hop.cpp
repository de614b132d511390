#include "server/participating/client_hop.hpp"

#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::server {

sip::Draft asserting_our_identity(const Registry& registry) {
  sip::Draft draft;
  draft.add("P-Asserted-Identity", sip::name_address(registry.settings.psi.str()));
  return draft;
}

sip::Request request_to(const Registry& registry, sip::Method method, const Path& path, sip::Draft draft) {
  auto request = registry.endpoint.new_request(method, path.uri, registry.settings.psi.str(), path.uri);
  request.route = path.route;
  request.protection = path.protection;
  request.draft = std::move(draft);
  sip::add_accept_contact(request.draft);
  request.draft.add("P-Asserted-Service", sip::mcptt_service);
  return request;
}

sip::Refusal as_seen_by_other_party(const sip::Message& response) {
  sip::Refusal refusal = sip::read_refusal(response);
  const bool local = response.text.empty();
  refusal.cause = local ? "the other party could not be reached"
                        : "the other party answered " + std::to_string(response.status);
  for (const int of_one_hop : {401, 405, 407, 415, 420, 421, 422, 423, 487, 503}) {
    if (refusal.status == of_one_hop) refusal.status = 480;
  }
  if (refusal.status < 400) refusal.status = 480;
  return refusal;
}

}  // namespace mcptt::server
