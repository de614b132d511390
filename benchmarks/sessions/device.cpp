#include "benchmarks/sessions/device.hpp"

#include <fmt/core.h>

namespace mcptt::bench {
namespace {

constexpr std::uint16_t sip_port = 5060;

client::Settings settings_of_new_user(Server& server) {
  static unsigned users = 0;
  const unsigned number = ++users;
  const McpttId user = server.add_user(fmt::format("user{:06}", number));
  const auto host = fmt::format("127.{}.{}.{}", 100 + number / 65536, number / 256 % 256, number % 256);
  return {.server = {{server.host(), sip_port}, Protocol::udp},
          .psi = PublicIdentity::parse("sip:mcptt-pf@mcptt.example.org").value(),
          .local = {Host::parse(host).value(), sip_port},
          .user = user,
          .access_token = server.token_for(user)};
}

}  // namespace

Device::Device(Rig& rig, Server& server, Link link)
    : rig_(rig),
      delay_(link.delay),
      loop_(rig.loop(), link),
      engine_(must(client::Engine::open(loop_, settings_of_new_user(server),
                                        [this](const client::Event& event) { on_event(event); }))) {}

void Device::open_sessions(std::size_t count) {
  wanted_sessions_ += count;
  for (std::size_t i = 0; i < count; ++i) engine_->open_session();
}

Duration Device::call(Device& callee) {
  call_ = callee.call_ = {};
  Instant pressed;
  client::CallId id{};
  rig_.perform([&] {
    pressed = std::chrono::steady_clock::now();
    id = must(engine_->call(callee.engine_->settings().user));
  });
  rig_.await("a call and its floor", [&] {
    return call_.granted && call_.pre_established && callee.call_.pre_established &&
           callee.call_.hears_talker;
  });
  const bool in_session = wanted_sessions_ > 0;
  if (call_.pre_established != in_session || callee.call_.pre_established != in_session)
    abort("a call was of the wrong kind");
  if (call_.ended || callee.call_.ended) abort("a call ended by itself");

  rig_.perform([&] { must(engine_->hang_up(id)); });
  rig_.await("the end of a call", [&] { return call_.ended && callee.call_.ended; });
  rig_.pause(2 * delay_ + 2ms);  // for the last acknowledgements
  return *call_.granted - pressed;
}

void Device::on_event(const client::Event& event) {
  using namespace client;
  if (const auto* floor = std::get_if<Floor>(&event)) {
    if (std::holds_alternative<media::FloorGranted>(floor->event) && !call_.granted)
      call_.granted = std::chrono::steady_clock::now();
    if (std::holds_alternative<media::FloorTaken>(floor->event)) call_.hears_talker = true;
  }
  if (const auto* connected = std::get_if<Connected>(&event))
    call_.pre_established = connected->pre_established;
  if (std::holds_alternative<CallEnded>(event)) call_.ended = true;
  if (std::holds_alternative<Authorised>(event)) authorised_ = true;
  if (std::holds_alternative<LoggedOff>(event)) authorised_ = false;
  if (std::holds_alternative<SessionOpened>(event)) ++open_sessions_;

  if (const auto* failed = std::get_if<AuthorisationFailed>(&event)) abort("not authorised", failed->refusal);
  if (const auto* failed = std::get_if<SessionRefused>(&event)) abort("session refused", failed->refusal);
  if (const auto* failed = std::get_if<CallFailed>(&event)) abort("call failed", failed->refusal);
  const auto* closed = std::get_if<SessionClosed>(&event);
  if (closed != nullptr && closed->why != SessionClosed::Why::by_us) abort("a session was lost");
  rig_.notify();
}

void Device::abort(std::string_view what) {
  rig_.abort(fmt::format("{}: {}", engine_->settings().user.str(), what));
}

void Device::abort(std::string_view what, const sip::Refusal& refusal) {
  abort(fmt::format("{}: {} {}", what, refusal.status, refusal.explain()));
}

}  // namespace mcptt::bench
