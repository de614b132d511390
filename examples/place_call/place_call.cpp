// Logs on, calls a user, speaks a tone for a second, hangs up and logs off.
#include <cmath>
#include <iostream>
#include <numbers>

#include "client/audio/speech_codec.hpp"
#include "client/engine/engine.hpp"
#include "stack/base/file.hpp"
#include "stack/net/event_loop.hpp"
#include "stack/net/machine.hpp"
#include "stack/net/stderr_log.hpp"

namespace {

using namespace mcptt;

class Caller {
 public:
  explicit Caller(McpttId callee) : callee_(std::move(callee)) {}

  Result<> run(client::Settings settings) {
    auto engine = client::Engine::open(loop_, std::move(settings), [this](const client::Event& event) {
      std::visit([this](const auto& news) { on(news); }, event);
    });
    if (!engine) return fail(engine);
    engine_ = std::move(*engine);
    engine_->authorise();
    deadline_.start(90s, [this] { give_up("the call took too long"); });
    loop_.run();
    return outcome_;
  }

 private:
  static constexpr int frames_to_speak = 50;  // of 20 ms

  void on(const client::Authorised& /*event*/) {
    if (const auto call = engine_->call(callee_); !call) give_up(call.error().message);
  }
  void on(const client::AuthorisationFailed& event) { give_up("not logged on: " + event.refusal.explain()); }
  void on(const client::CallFailed& event) { give_up("the call failed: " + event.refusal.explain()); }
  static void on(const client::Connected& event) { std::cout << "connected to " << event.peer.str() << '\n'; }
  void on(const client::Floor& floor) {
    if (std::holds_alternative<media::FloorGranted>(floor.event)) speak(floor.call);
  }
  void on(const client::CallEnded& /*event*/) {
    pace_.stop();
    std::cout << "spoke " << frames_spoken_ << " frames\n";
    engine_->log_off();
  }
  void on(const client::LoggedOff& /*event*/) { loop_.stop(); }
  static void on(const auto& /*any other event*/) {}

  void speak(client::CallId call) {
    if (frames_spoken_ == frames_to_speak || !engine_->speak(call, std::array{next_frame()})) {
      if (const auto ended = engine_->hang_up(call); !ended) give_up(ended.error().message);
      return;
    }
    ++frames_spoken_;
    pace_.start(20ms, [this, call] { speak(call); });
  }

  // 500 Hz, at 16,000 samples a second.
  media::AmrWbFrame next_frame() {
    client::SpeechBlock block{};
    for (std::size_t i = 0; i < block.size(); ++i)
      block[i] = static_cast<std::int16_t>(8000 * std::sin(std::numbers::pi * static_cast<double>(i) / 16));
    return encoder_.encode(block);
  }

  void give_up(std::string reason) {
    outcome_ = fail(std::move(reason));
    engine_->log_off();
    deadline_.start(2s, [this] { loop_.stop(); });
  }

  McpttId callee_;
  net::StderrLog log_{Severity::warning};
  net::EventLoop loop_{log_};
  Timer pace_{loop_.clock()};
  Timer deadline_{loop_.clock()};
  client::SpeechEncoder encoder_;
  std::unique_ptr<client::Engine> engine_;
  int frames_spoken_ = 0;
  Result<> outcome_;
};

Result<> place_call(const std::vector<std::string>& arguments) {
  if (arguments.size() != 5) return fail("usage: place_call ADDRESS:PORT PSI USER TOKEN_FILE CALLEE");
  const auto server = Address::parse(arguments[0]);
  const auto psi = PublicIdentity::parse(arguments[1]);
  const auto user = McpttId::parse(arguments[2]);
  const auto token = read_secret(arguments[3]);
  const auto callee = McpttId::parse(arguments[4]);
  if (!server) return fail("the server must be an IP address with a port");
  if (!psi || !user || !callee) return fail("PSI, USER and CALLEE must be SIP URIs");
  if (!token) return fail(token);
  const auto local = net::local_host_towards(*server);
  if (!local) return fail(local);
  return Caller(*callee).run(
      {.server = {*server}, .psi = *psi, .local = {*local, 0}, .user = *user, .access_token = *token});
}

}  // namespace

int main(int argc, char** argv) {
  const auto outcome = place_call({argv + 1, argv + argc});
  if (!outcome) std::cerr << outcome.error().message << '\n';
  return outcome ? 0 : 1;
}
