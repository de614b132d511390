#include "server/cluster/drain.hpp"

#include "stack/sip/content.hpp"
#include "stack/sip/refer.hpp"

namespace mcptt::server {

Drain::Drain(const Registry& registry, const db::AsyncStore& store, const Grants& grants, Work work)
    : registry_(registry),
      store_(store),
      grants_(grants),
      work_(std::move(work)),
      deadline_(registry.clock().now() + registry.settings.cluster.drain),
      busy_at_(registry.clock().now()),
      next_check_(registry.clock()) {
  registry.endpoint.withdraw();
  next_check_.start(0s, [this] { check(); });
}

void Drain::check() {
  // In a cluster, for what is on its way here, and for the second half of a forwarding.
  const Duration quiet_enough = registry_.bindings.in_cluster() ? 1s : 0s;
  const Instant now = registry_.clock().now();
  const bool busy = work_.remains();
  if (busy) busy_at_ = now;
  if (now >= deadline_ || (!busy && now - busy_at_ >= quiet_enough && store_.queue_length() == 0))
    return work_.finish();
  next_check_.start(std::min<Duration>(100ms, deadline_ - now), [this] { check(); });
}

bool Drain::turns_away(const sip::IncomingRequest& request) const {
  const sip::Message& message = request.message();
  if (message.method == sip::Method::refer) {
    if (sip::read_call_to_leave(message)) return false;
    const auto call = sip::read_referred_call(message);
    return !call || !has_grant(request, call->body);
  }
  if (message.method != sip::Method::invite) return false;
  const auto body = sip::read_content(message);
  if (!body || !body->info) return true;
  // Another server has held the claim against its grant, and the call to be replaced runs here.
  if (body->info->call_transfer == true && body->recipients.empty() && message.header("Replaces"))
    return false;
  return !has_grant(request, *body);
}

bool Drain::has_grant(const sip::IncomingRequest& invite, const bodies::Body& body) const {
  const auto devices = registry_.access.devices_of_sender(invite);
  const auto target = body.recipients.size() == 1 ? McpttId::parse(body.recipients.front()) : std::nullopt;
  if (devices.empty() || !target) return false;
  const auto has = [&](Grant::Kind kind) {
    return grants_.find(devices.front()->user, kind, *target) != nullptr;
  };
  return has(Grant::Kind::transfer) || has(Grant::Kind::forwarding) || has(Grant::Kind::alias);
}

}  // namespace mcptt::server
