#include "client/engine/engine.hpp"

#include <map>

#include "client/engine/call.hpp"
#include "client/engine/service_authorisation.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::client {

class Engine::Parts final : private sip::Endpoint::User {
 public:
  Parts(Loop& loop, Settings settings, EventHandler on_event)
      : context(loop, std::move(settings), std::move(on_event), *this), authorisation(context) {}

  Result<Call*> add_call() {
    const CallId id{last_call + 1};
    auto media = CallMedia::open(context, id);
    if (!media) return fail(media);
    ++last_call;
    const auto finished = [this, id](sip::Warning warning) {
      calls.erase(id);
      if (warning == sip::Warning::user_unknown) authorisation.recover();
    };
    return &calls.try_emplace(id, context, id, std::move(*media), finished).first->second;
  }

  Result<Call*> find(CallId id) {
    const auto call = calls.find(id);
    if (call == calls.end() || call->second.is_over()) return fail("there is no such call");
    return &call->second;
  }

  Result<media::FloorClient*> floor_of(CallId id) {
    const auto call = find(id);
    if (!call) return fail(call);
    if ((*call)->media() == nullptr) return fail("the call is not connected");
    if ((*call)->media()->floor() == nullptr) return fail("the call has no floor control");
    return (*call)->media()->floor();
  }

  std::vector<CallId> live_calls() const {
    std::vector<CallId> ids;
    for (const auto& [id, call] : calls) {
      if (!call.is_over()) ids.push_back(id);
    }
    return ids;
  }

  Context context;
  ServiceAuthorisation authorisation;
  std::uint32_t last_call = 0;
  std::map<CallId, Call> calls;

 private:
  // TS 24.379 11.1.1.2.1.2 steps 1 and 2
  void on_request(sip::IncomingRequest request) override {
    sip::Endpoint& endpoint = context.endpoint();
    auto body = sip::read_content(request.message());
    if (!body) return endpoint.refuse(request, body.error());
    if (!Negotiation::accepts(context, body->sdp)) {
      return endpoint.refuse(request, {.status = 488, .text = "no speech stream that fits"});
    }
    const auto call = live_calls().size() < context.settings().max_calls ? add_call() : fail("busy");
    if (!call) return endpoint.refuse(request, as_the_user_gives_it(context, {.status = 486}));
    (*call)->terminate(std::move(request), std::move(*body));
  }

  void on_flow_closed(const Flow& flow) override {
    if (flow.remote == context.settings().server.address) authorisation.on_connection_lost();
  }
};

namespace {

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
  auto parts = std::make_unique<Parts>(loop, std::move(settings), std::move(on_event));
  Settings& own = parts->context.settings();
  const auto local = parts->context.endpoint().transport().listen({*own.server.protocol, own.local});
  if (!local) return fail(local);
  own.local = *local;
  return std::unique_ptr<Engine>(new Engine(std::move(parts)));
}

const Settings& Engine::settings() const { return parts_->context.settings(); }

void Engine::authorise() { parts_->authorisation.authorise(); }

void Engine::set_access_token(std::string token) {
  parts_->context.settings().access_token = std::move(token);
}

void Engine::set_answer_mode(AnswerMode mode) {
  parts_->context.settings().answer_mode = mode;
  parts_->authorisation.publish_settings();
}

void Engine::log_off() {
  for (auto& [id, call] : parts_->calls) call.hang_up();
  parts_->authorisation.log_off();
}

Result<CallId> Engine::call(const McpttId& callee, const CallOptions& options) {
  if (callee.empty()) return fail("a call needs a callee");
  std::optional<bodies::Location> location;
  if (options.location) {
    auto report = bodies::report_location(*options.location);
    if (!report) return fail(report);
    location = std::move(*report);
  }
  const auto added = parts_->add_call();
  if (!added) return fail(added);
  (*added)->originate(callee, options, std::move(location));
  return CallId{parts_->last_call};
}

Result<> Engine::answer(CallId call) { return parts_->find(call).and_then(&Call::answer); }

Result<> Engine::decline(CallId call) { return parts_->find(call).and_then(&Call::decline); }

Result<> Engine::hang_up(CallId call) {
  return parts_->find(call).map([](Call* found) { found->hang_up(); });
}

Result<> Engine::hold(CallId call) {
  return parts_->find(call).and_then([](Call* found) { return found->set_hold(true); });
}

Result<> Engine::resume(CallId call) {
  return parts_->find(call).and_then([](Call* found) { return found->set_hold(false); });
}

std::vector<CallId> Engine::calls() const { return parts_->live_calls(); }

Result<> Engine::request_floor(CallId call, std::optional<std::uint8_t> priority) {
  return parts_->floor_of(call).and_then([&](media::FloorClient* floor) {
    return succeeded(floor->take_up_grant() || floor->press(priority),
                     "the floor is already held or requested");
  });
}

Result<> Engine::release_floor(CallId call) {
  return parts_->floor_of(call).and_then([](media::FloorClient* floor) {
    return succeeded(floor->release(), "the floor is neither held nor requested");
  });
}

Result<> Engine::ask_queue_position(CallId call) {
  return parts_->floor_of(call).and_then([](media::FloorClient* floor) {
    return succeeded(floor->ask_queue_position(), "no request is queued");
  });
}

bool Engine::may_speak(CallId call) const {
  const auto found = parts_->find(call);
  return found && (*found)->media() != nullptr && (*found)->media()->may_speak();
}

Result<> Engine::speak(CallId call, std::span<const media::AmrWbFrame> frames) {
  constexpr std::size_t most_frames = 12;  // our a=maxptime
  if (frames.empty() || frames.size() > most_frames) return fail("a packet holds 1 to 12 frames");
  if (!may_speak(call)) return fail("speaking needs a connected call that is not held, and its floor");
  (*parts_->find(call))->media()->speak(frames);
  return {};
}

}  // namespace mcptt::client
