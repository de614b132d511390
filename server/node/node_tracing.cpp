// What the tracer needs to know of the node: whose a message is, and what a user has under way.
#include "server/node/node.hpp"
#include "server/participating/client_leg.hpp"
#include "server/participating/pre_established_session.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {
namespace {

McpttId user_of_devices(const std::vector<const Binding*>& devices) {
  return devices.empty() ? McpttId() : devices.front()->user;
}

McpttId user_bound_at(const Registry& registry, std::string_view uri) {
  const auto identity = PublicIdentity::parse(uri);
  return identity ? user_of_devices(registry.bindings.at(*identity)) : McpttId();
}

McpttId bound_sender(const Registry& registry, const sip::Message& request, const Flow& flow) {
  if (registry.access.is_core(flow)) {
    if (request.method == sip::Method::register_) return user_bound_at(registry, request.to.uri);
    if (request.method == sip::Method::notify && request.token("Event") == "reg")
      return user_bound_at(registry, request.from.uri);
  }
  return user_of_devices(registry.access.devices_of_sender(request, flow));
}

// Some clients use their MCPTT ID as their public identity, and so can be told before they have logged on.
McpttId self_named_sender(const Registry& registry, const sip::Message& request, const Flow& flow) {
  if (registry.access.behind_core() && !registry.access.is_core(flow)) return {};
  const auto identity = request.method == sip::Method::register_
                            ? PublicIdentity::parse(request.to.uri)
                            : registry.access.identity_of_sender(request);
  auto user = identity ? McpttId::parse(identity->str()) : std::nullopt;
  return user && registry.directory.profile(*user) != nullptr ? std::move(*user) : McpttId();
}

}  // namespace

TraceHooks Node::trace_hooks() {
  return {
      .bound_sender = [this](const sip::Message& request,
                             const Flow& flow) { return bound_sender(registry_, request, flow); },
      .self_named_sender = [this](const sip::Message& request,
                                  const Flow& flow) { return self_named_sender(registry_, request, flow); },
      .addressee =
          [this](std::string_view uri, const Flow& flow) {
            return access_.behind_core() ? user_bound_at(registry_, uri)
                                         : user_of_devices(bindings_.at(flow));
          },
      .watch_sip = [this](sip::Transport::Watcher* watcher) { endpoint_.transport().watch(watcher); },
      .tap_control = [this](const McpttId& user,
                            const std::shared_ptr<ControlTap>& tap) { media_->tap(user, tap); }};
}

void Node::on_refusing(const sip::IncomingRequest& request, const sip::Refusal& refusal) {
  if (tracer_->is_on()) tracer_->note_refusal(request, refusal);
}

void Node::trace_dialogs_of(const McpttId& user) {
  for (const auto& session : sessions_.of(user)) {
    tracer_->follow(user, session->dialog().dialog_name());
    session->media().ports().label({});
  }
  for (auto* leg : slots_.legs_of(user)) {
    for (const auto& [number, call] : calls()) {
      if (!call.has(*leg)) continue;
      leg->trace_as(call.record().reference);
      call.label_media();
      break;
    }
  }
}

}  // namespace mcptt::server
