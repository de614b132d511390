#include "client/engine/engine_parts.hpp"

#include "client/engine/remote_calls.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::client {

using bodies::Service;
namespace {

bool suggests_a_lost_node(const Event& event) {
  if (const auto* ended = std::get_if<CallEnded>(&event)) return ended->by == CallEnded::By::loss;
  const auto* closed = std::get_if<SessionClosed>(&event);
  return closed != nullptr &&
         (closed->why == SessionClosed::Why::lost || closed->why == SessionClosed::Why::by_server);
}

}  // namespace

Engine::Parts::Parts(Loop& loop, Settings settings, EventHandler on_event)
    : context(
          loop, std::move(settings),
          [this, on_event = std::move(on_event)](const Event& event) {
            follow(event);
            on_event(event);
          },
          *this),
      authorisation(context,
                    [this] {
                      aliases.on_authorised();
                      without_core_.stop();
                      // A core reaches a dialog on the connection that its last request came by.
                      if (!calls.live().empty()) check_every_dialog(context);
                      sessions.on_authorised();
                    }),
      aliases(context),
      sessions(context,
               [this](sip::CallSetup call, std::unique_ptr<Leg> leg) {
                 calls.on_call_in_session(std::move(call), std::move(leg));
               }),
      calls(context, sessions, [this] { authorisation.recover(); }),
      transfers(context, calls),
      call_backs(context, calls),
      early_transfers_(context.loop().clock(), transfers,
                       [this](sip::IncomingRequest& request, const auto& info) { answer(request, info); }),
      without_core_(context.loop().clock()) {
  context.on_unregistered([this] { authorisation.recover(); });
}

// What one procedure's news means for the others.
void Engine::Parts::follow(const Event& event) {
  if (const auto* connected = std::get_if<Connected>(&event)) {
    call_backs.on_connected(connected->peer);
    early_transfers_.on_connected();
  }
  if (!context.checks_dialogs()) return;
  const auto* floor = std::get_if<Floor>(&event);
  if (floor != nullptr && std::holds_alternative<media::FloorRequestTimedOut>(floor->event))
    check_every_dialog(context);
  if (suggests_a_lost_node(event)) {
    check_every_dialog(context);
    aliases.renew();
  }
}

void Engine::Parts::on_request(sip::IncomingRequest request) {
  auto body = sip::read_content(request.message());
  if (!body) return context.endpoint().refuse(request, body.error());
  if (request.message().method == sip::Method::invite)
    return calls.on_invite(std::move(request), std::move(*body));

  const auto info = body->info.value_or(bodies::McpttInfo{});
  early_transfers_.should_hold(info) ? early_transfers_.hold(std::move(request), info)
                                     : answer(request, info);
}

// The answer to a MESSAGE goes out before whatever the MESSAGE leads to.
void Engine::Parts::answer(sip::IncomingRequest& request, const bodies::McpttInfo& info) {
  const auto next = on_message(info);
  if (!next) return context.endpoint().refuse(request, next.error());
  request.respond(200);
  (*next)();
}

void Engine::Parts::on_flow_closed(const Flow& flow) {
  if (flow.remote != context.settings().server.address) return;
  authorisation.on_connection_lost();
  // Speech needs no core, but an answer does.
  if (context.settings().sip_account && !without_core_.running())
    without_core_.start(sip::transaction_timeout, [this] { calls.give_up_unanswered(); });
}

sip::Decided<Sequel> Engine::Parts::on_message(const bodies::McpttInfo& info) {
  const auto type = bodies::service_of(info);
  if (!type) return sip::refuse(400, type.error().message);
  const auto& sender = info.forwarded_by ? info.forwarded_by : info.calling_user_id;
  if (!sender) return sip::refuse(400, "Missing mcptt-calling-user-id");
  if (!type->is_response) return on_service_request(type->service, *sender, info);
  return [this, service = type->service, from = *sender, info] { on_service_response(service, from, info); };
}

sip::Decided<Sequel> Engine::Parts::on_service_request(Service service, const McpttId& sender,
                                                       const bodies::McpttInfo& info) {
  switch (service) {
    case Service::call_back:
      return [this, sender, info] { call_backs.on_request(sender, info); };
    case Service::call_back_cancel:
      return [this, sender] { call_backs.on_cancel_request(sender); };
    case Service::remote_call:
      return on_remote_call_request(context, calls, sender, info);
    case Service::transfer:
      return transfers.on_request(sender, info);
    case Service::forwarding:
      break;
  }
  if (!info.forwarding_target && !info.called_party_id)
    return sip::refuse(400, "Missing forwarding-target-id");
  Call* call = calls.find_if([&](const Call& one) { return one.can_be_forwarded_by(sender); });
  if (call == nullptr) return sip::refuse(481, "there is no call to forward");
  return [call, info] { call->on_forwarding_request(info); };
}

void Engine::Parts::on_service_response(Service service, const McpttId& sender,
                                        const bodies::McpttInfo& info) {
  if (service == Service::call_back || service == Service::call_back_cancel)
    return call_backs.on_response(sender, service);
  const bool success = bodies::reports_success(info, service);
  context.tell(ServiceOutcome{service, sender, info.called_party_id.value_or(McpttId()), success});
  if (service == Service::transfer) transfers.on_response(sender, success);
}

}  // namespace mcptt::client
