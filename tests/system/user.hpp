#pragma once

#include <stdexcept>
#include <typeinfo>
#include <vector>

#include "client/engine/engine.hpp"
#include "tests/simulation/network.hpp"

namespace mcptt::test {

// A person with a device that runs the real client engine. Each action lets the network settle, and applies
// to the user's newest call. One that the engine refuses throws.
class User {
 public:
  User(Network& network, client::Settings settings);

  const McpttId& id() const { return engine_->settings().user; }
  client::Engine& engine() { return *engine_; }

  void log_on();
  void log_off();
  client::CallId call(const McpttId& callee, const client::CallOptions& options = {});
  client::CallId call(const User& callee, const client::CallOptions& options = {}) {
    return call(callee.id(), options);
  }
  void answer() { act(&client::Engine::answer); }
  void decline() { act(&client::Engine::decline); }
  void hang_up() { act(&client::Engine::hang_up); }
  void hold() { act(&client::Engine::hold); }
  void resume() { act(&client::Engine::resume); }
  void press(std::optional<std::uint8_t> priority = std::nullopt);
  void release() { act(&client::Engine::release_floor); }
  // Sends a frame every 20 ms for as long as it may, and gives the frames sent. Each is different.
  std::vector<media::AmrWbFrame> talk(Duration duration);

  client::CallId newest_call() const;
  std::size_t calls() const { return engine_->calls().size(); }
  bool may_speak() const { return calls() > 0 && engine_->may_speak(newest_call()); }
  std::vector<media::AmrWbFrame> heard() const;

  // The events of one type so far: client events, or floor events such as media::FloorDenied.
  template <class T>
  std::vector<T> all() const {
    std::vector<T> found;
    for (const auto& event : events_) {
      if (const T* one = pick<T>(event)) found.push_back(*one);
    }
    return found;
  }
  template <class T>
  std::size_t count() const {
    return all<T>().size();
  }
  template <class T>
  T last() const {
    const auto found = all<T>();
    if (found.empty()) throw std::runtime_error(id().str() + " has had no " + typeid(T).name());
    return found.back();
  }
  // How the user's last call failed, as "403/107" or "486"; "none" when no call has.
  std::string refusal() const;
  void forget_events() { events_.clear(); }

 private:
  template <class T>
  static const T* pick(const client::Event& event) {
    if constexpr (std::is_constructible_v<media::FloorEvent, T>) {
      const auto* floor = std::get_if<client::Floor>(&event);
      return floor != nullptr ? std::get_if<T>(&floor->event) : nullptr;
    } else {
      return std::get_if<T>(&event);
    }
  }
  void act(Result<> (client::Engine::*command)(client::CallId));

  Network& network_;
  std::vector<client::Event> events_;
  std::unique_ptr<client::Engine> engine_;
  std::uint16_t frames_sent_ = 0;
};

// "403/107", or "486" without a warning.
std::string code_of(const sip::Refusal& refusal);

}  // namespace mcptt::test
