#include "server/cluster/reception.hpp"

#include "server/registry/service_authorisation.hpp"

namespace mcptt::server {
namespace {

bool may_log_on(const sip::Message& request) {
  const bool renews_publication = request.method == sip::Method::publish && request.header("SIP-If-Match");
  return ServiceAuthorisation::takes(request) && !renews_publication;
}

}  // namespace

void Reception::on_request(sip::IncomingRequest request) {
  // A standalone client's flow ends at its own node.
  if (!registry_.bindings.in_cluster() || !registry_.access.is_core(request.flow()))
    return serve_here_(std::move(request));
  const auto sender = sender_of(request);
  if (!sender && !may_log_on(request.message())) return await_news(std::move(request));
  route(std::move(request), sender);
}

std::optional<McpttId> Reception::sender_of(const sip::IncomingRequest& request) const {
  const auto devices = registry_.access.devices_concerned(request);
  return devices.empty() ? std::nullopt : std::optional(devices.front()->user);
}

// The sender may have logged on at another node a moment ago.
void Reception::await_news(sip::IncomingRequest request) {
  const auto held = std::make_shared<sip::IncomingRequest>(std::move(request));
  held->on_cancel([raw = held.get()] { raw->respond(487); });
  ++held_;
  store_.catch_up([this, held] {
    --held_;
    sip::IncomingRequest& waited = *held;
    if (waited.is_answered()) return;
    waited.on_cancel(nullptr);
    waited.set_protection(registry_.keys.of_sender(waited));
    const auto sender = sender_of(waited);
    route(std::move(waited), sender);
  });
}

void Reception::route(sip::IncomingRequest request, const std::optional<McpttId>& sender) {
  const auto* node = sender ? registry_.members.serving(*sender) : nullptr;
  // A session stays where it was opened for as long as a call is in it.
  const bool in_our_session =
      node != nullptr && request.message().method == sip::Method::refer && sessions_.named_by(request);
  if (node == nullptr || request.is_forwarded() || in_our_session) return serve_here_(std::move(request));
  proxy_.forward(std::move(request), *node, [this, user = *sender](sip::IncomingRequest untaken) {
    registry_.members.adopt(user);
    serve_here_(std::move(untaken));
  });
}

}  // namespace mcptt::server
