#include "server/peers/peer_requests.hpp"

#include "server/peers/alias_queries.hpp"
#include "stack/base/text.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {

void PeerRequests::on_request(const Senders& senders, sip::IncomingRequest request) {
  using sip::Method;
  const sip::Message& message = request.message();
  auto body = read(message);
  if (!body) return registry_.endpoint.refuse(request, body.error());
  if (message.method == Method::invite) return on_invite(senders, std::move(request), std::move(*body));
  if (message.method == Method::message) return on_message(senders, std::move(request), *body);
  tell_holders(registry_, terminating_, *senders.front(), std::move(request), *body);
}

sip::Decided<bodies::Body> PeerRequests::read(const sip::Message& request) const {
  using sip::Method;
  const bool asks_for_holders =
      request.method == Method::subscribe && equals_ignoring_case(request.token("Event"), "presence");
  if (request.method != Method::invite && request.method != Method::message && !asks_for_holders)
    return sip::refuse(403, "this request is only for clients to send");
  if (PublicIdentity::parse(request.request_uri) != registry_.settings.psi)
    return sip::refuse(404, "the Request-URI is no public service identity of this server");
  if (request.max_forwards == 0U) return sip::refuse(483, {});
  return sip::read_content(request);
}

// A node of our own may ask only for the role that it lacks, so two nodes cannot pass a request back and
// forth.
sip::Decided<Towards> PeerRequests::role_for(const Peer& sender, bool has_list) const {
  const config::Settings& settings = registry_.settings;
  if (has_list && settings.controlling)
    return sip::refuse(sip::Warning::no_controlling_function, "this node's role is participating");
  if (!has_list && settings.participating && !is_partner(settings, sender))
    return sip::refuse(sip::Warning::no_called_party, "this node's role is controlling");
  return has_list ? Towards::controlling : Towards::terminating;
}

}  // namespace mcptt::server
