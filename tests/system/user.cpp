#include "tests/system/user.hpp"

#include "tests/system/outcome.hpp"

namespace mcptt::test {

User::User(Network& network, client::Settings settings)
    : network_(network),
      engine_(must(client::Engine::open(network.add_host(), std::move(settings),
                                        [this](const client::Event& event) { events_.push_back(event); }))) {}

void User::log_on() {
  engine_->authorise();
  network_.settle();
}

void User::log_off() {
  engine_->log_off();
  network_.settle();
}

client::CallId User::call(const McpttId& callee, const client::CallOptions& options) {
  const auto call = must(engine_->call(callee, options));
  network_.settle();
  return call;
}

void User::press(std::optional<std::uint8_t> priority) {
  must(engine_->request_floor(newest_call(), priority));
  network_.settle();
}

std::vector<media::AmrWbFrame> User::talk(Duration duration) {
  std::vector<media::AmrWbFrame> frames;
  for (; duration > 0s && may_speak(); duration -= media::amr_wb_frame_time) {
    ++frames_sent_;
    frames.push_back(
        {.type = media::AmrWbFrameType::mode_12650,
         .bits = {static_cast<std::uint8_t>(frames_sent_), static_cast<std::uint8_t>(frames_sent_ >> 8U),
                  static_cast<std::uint8_t>(id().str().at(4))}});
    must(engine_->speak(newest_call(), {&frames.back(), 1}));
    network_.advance(media::amr_wb_frame_time);
  }
  return frames;
}

client::CallId User::newest_call() const {
  const auto live = engine_->calls();
  if (live.empty()) throw std::runtime_error(id().str() + " is in no call");
  return live.back();
}

std::vector<media::AmrWbFrame> User::heard() const {
  std::vector<media::AmrWbFrame> frames;
  for (const auto& speech : all<client::Speech>())
    frames.insert(frames.end(), speech.frames.begin(), speech.frames.end());
  return frames;
}

std::string User::refusal() const {
  return count<client::CallFailed>() == 0 ? "none" : code_of(last<client::CallFailed>().refusal);
}

void User::act(Result<> (client::Engine::*command)(client::CallId)) {
  must((engine_.get()->*command)(newest_call()));
  network_.settle();
}

std::string code_of(const sip::Refusal& refusal) {
  const auto status = std::to_string(refusal.status);
  return refusal.warning == sip::Warning::none
             ? status
             : status + "/" + std::to_string(static_cast<int>(refusal.warning));
}

}  // namespace mcptt::test
