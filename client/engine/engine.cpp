#include "client/engine/engine.hpp"

#include "client/engine/engine_parts.hpp"
#include "client/engine/remote_calls.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::client {
namespace {

Result<media::FloorClient*> floor_of(Calls& calls, CallId id) {
  const auto call = calls.find(id);
  if (!call) return fail(call);
  if ((*call)->media() == nullptr) return fail("the call is not connected");
  if ((*call)->media()->floor() == nullptr) return fail("the call has no floor control");
  return (*call)->media()->floor();
}

Result<> succeeded(bool done, std::string otherwise) {
  if (!done) return fail(std::move(otherwise));
  return {};
}

}  // namespace

Engine::Engine(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Engine::~Engine() = default;

Result<std::unique_ptr<Engine>> Engine::open(Loop& loop, Settings settings, EventHandler on_event) {
  if (settings.user.empty() || settings.psi.empty()) return fail("the client needs an MCPTT ID and a PSI");
  if (settings.local.host.is_unspecified() ||
      settings.local.host.family() != settings.server.address.host.family()) {
    return fail("the client needs a local address of the server's address family");
  }
  if ((settings.server.protocol == Protocol::tls) != settings.server_trust.has_value())
    return fail("the client needs authorities to trust if, and only if, it reaches the server by TLS");
  if (settings.security && !settings.security->keys) return fail("security needs a source of keys");
  if (settings.sip_account && !is_quotable(settings.sip_account->user))
    return fail("the SIP user has a control character in it");
  auto parts = std::make_unique<Parts>(loop, std::move(settings), std::move(on_event));
  Settings& own = parts->context.settings();
  const auto local = parts->context.endpoint().transport().listen({*own.server.protocol, own.local});
  if (!local) return fail(local);
  own.local = *local;
  return std::unique_ptr<Engine>(new Engine(std::move(parts)));
}

const Settings& Engine::settings() const { return parts_->context.settings(); }

Refused Engine::refused() const { return parts_->context.keys().all_refused(); }

void Engine::authorise() { parts_->authorisation.authorise(); }

void Engine::set_access_token(std::string token) {
  parts_->context.settings().access_token = std::move(token);
}

void Engine::set_profile(policy::Profile profile) { parts_->context.settings().profile = std::move(profile); }

void Engine::set_answer_mode(AnswerMode mode) {
  parts_->context.settings().answer_mode = mode;
  parts_->authorisation.publish_settings();
}

void Engine::log_off() {
  parts_->calls.hang_up_all();
  parts_->sessions.on_log_off();
  parts_->aliases.on_log_off();
  parts_->authorisation.log_off();
}

void Engine::open_session() { parts_->sessions.open(); }

Result<> Engine::close_session(SessionId session) { return parts_->sessions.close(session); }

Result<> Engine::move_session(SessionId session) { return parts_->sessions.move(session); }

std::vector<SessionId> Engine::sessions() const { return parts_->sessions.all_open(); }

void Engine::set_session_policy(SessionPolicy policy) { parts_->context.settings().session_policy = policy; }

Result<CallId> Engine::call(const McpttId& callee, const CallOptions& options) {
  return parts_->calls.originate({.users = {callee}, .options = options});
}

Result<CallId> Engine::call(const FunctionalAlias& alias, const CallOptions& options) {
  return parts_->calls.originate({.alias = alias, .options = options});
}

Result<CallId> Engine::call_first_to_answer(std::vector<McpttId> targets, const CallOptions& options) {
  return parts_->calls.originate({.users = std::move(targets), .first_to_answer = true, .options = options});
}

Result<CallId> Engine::call_first_to_answer(const FunctionalAlias& alias, const CallOptions& options) {
  return parts_->calls.originate({.alias = alias, .first_to_answer = true, .options = options});
}

Result<> Engine::answer(CallId call) { return parts_->calls.find(call).and_then(&Call::answer); }

Result<> Engine::decline(CallId call) { return parts_->calls.find(call).and_then(&Call::decline); }

Result<> Engine::hang_up(CallId call) {
  return parts_->calls.find(call).map([](Call* found) { found->hang_up(); });
}

Result<> Engine::hold(CallId call) {
  return parts_->calls.find(call).and_then([](Call* found) { return found->set_hold(true); });
}

Result<> Engine::resume(CallId call) {
  return parts_->calls.find(call).and_then([](Call* found) { return found->set_hold(false); });
}

std::vector<CallId> Engine::calls() const { return parts_->calls.live(); }

Result<> Engine::raise_emergency(CallId call, bool alert,
                                 const std::optional<bodies::Coordinates>& location) {
  if (!parts_->context.allows(policy::Permission::emergency_private_call, true)) {
    return fail("the user profile allows no emergency private calls");
  }
  const auto report = location_report(location, alert);
  if (!report) return fail(report);
  return parts_->calls.find(call).and_then([&](Call* found) {
    return found->change_emergency({true, alert, *report});
  });
}

Result<> Engine::cancel_emergency(CallId call, bool alert) {
  return parts_->calls.find(call).and_then([&](Call* found) {
    return found->change_emergency({false, alert});
  });
}

EmergencyStates Engine::emergency_with(const McpttId& peer) const {
  return parts_->context.emergency_with(peer);
}

void Engine::activate_alias(const FunctionalAlias& alias, bool take_over) {
  parts_->aliases.edit({alias, true, take_over});
}

void Engine::deactivate_alias(const FunctionalAlias& alias) { parts_->aliases.edit({alias, false}); }

void Engine::query_aliases(const McpttId& user) { parts_->aliases.query(user); }

const std::vector<FunctionalAlias>& Engine::active_aliases() const { return parts_->aliases.active(); }

// TS 24.379 clause 13
Result<> Engine::report_location(bodies::Coordinates position) {
  return bodies::report_location(position).map([&](bodies::Location report) {
    auto request = parts_->context.new_request(sip::Method::message);
    request.draft = sip::with_content({.location = std::move(report)}, std::move(request.draft));
    parts_->context.send(std::move(request));
  });
}

Result<> Engine::forward(CallId call, const Target& target) {
  const auto accepted = [&calls = parts_->calls, call] {
    if (const auto found = calls.find(call)) (*found)->reject_as_forwarded();
  };
  return parts_->calls.find(call).and_then(
      [&](Call* found) { return found->request_forwarding(target, accepted); });
}

Result<> Engine::transfer(CallId call, const Target& target) {
  return parts_->transfers.transfer(call, target);
}

Result<CallId> Engine::consult(CallId call, const Target& target, const CallOptions& options) {
  return parts_->transfers.consult(call, target, options);
}

Result<> Engine::complete_transfer(CallId call, CallId consultation, bool release_consultation) {
  return parts_->transfers.complete(call, consultation, release_consultation);
}

Result<> Engine::request_remote_call(const McpttId& remote, const McpttId& callee,
                                     const RemoteCallOptions& options) {
  return client::request_remote_call(parts_->context, remote, callee, options);
}

Result<> Engine::request_call_back(const McpttId& target, Urgency urgency) {
  return parts_->call_backs.request(target, urgency);
}

Result<> Engine::cancel_call_back(const McpttId& target) { return parts_->call_backs.cancel(target); }

Result<CallId> Engine::call_back(const McpttId& requester) { return parts_->call_backs.fulfil(requester); }

std::vector<CallBackRequested> Engine::waiting_call_backs() const { return parts_->call_backs.waiting(); }

Result<> Engine::request_floor(CallId call, std::optional<std::uint8_t> priority) {
  return floor_of(parts_->calls, call).and_then([&](media::FloorClient* floor) {
    return succeeded(floor->take_up_grant() || floor->press(priority),
                     "the floor is already held or requested");
  });
}

Result<> Engine::release_floor(CallId call) {
  return floor_of(parts_->calls, call).and_then([](media::FloorClient* floor) {
    return succeeded(floor->release(), "the floor is neither held nor requested");
  });
}

Result<> Engine::ask_queue_position(CallId call) {
  return floor_of(parts_->calls, call).and_then([](media::FloorClient* floor) {
    return succeeded(floor->ask_queue_position(), "no request is queued");
  });
}

bool Engine::may_speak(CallId call) const {
  const auto found = parts_->calls.find(call);
  return found && (*found)->media() != nullptr && (*found)->media()->may_speak();
}

Result<> Engine::speak(CallId call, std::span<const media::AmrWbFrame> frames) {
  constexpr std::size_t most_frames = 12;  // our a=maxptime
  if (frames.empty() || frames.size() > most_frames) return fail("a packet holds 1 to 12 frames");
  if (!may_speak(call)) return fail("speaking needs a connected call that is not held, and its floor");
  (*parts_->calls.find(call))->media()->speak(frames);
  return {};
}

}  // namespace mcptt::client
