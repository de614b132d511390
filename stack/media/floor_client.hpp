#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "stack/base/clock.hpp"
#include "stack/media/floor_event.hpp"
#include "stack/media/floor_message.hpp"
#include "stack/media/floor_timers.hpp"
#include "stack/media/repeater.hpp"

namespace mcptt::media {

// The floor participant (TS 24.380 6.2.4). Destroying it is the call's release.
class FloorClient {
 public:
  enum class State : std::uint8_t {
    has_no_permission,
    pending_request,
    has_permission,
    pending_release,
    queued,
    granted_from_queue,  // "queued" while T132 runs
  };

  // What the offer and answer made of an implicit floor request.
  enum class ImplicitRequest : std::uint8_t { none, accepted, granted };

  struct Settings {
    FloorClientTimers timers;
    bool queueing = false;
    std::uint32_t floor_ssrc = 0;  // heads our packets: the server's mc_floor_ssrc, or our own choice
    std::uint32_t audio_ssrc = 0;  // until a grant names another: the answer's mc_ssrc, or our a=ssrc
  };

  // Neither may destroy the client. `notify` may give it commands.
  struct Handlers {
    std::function<void(std::string_view packet)> send;
    std::function<void(const FloorEvent&)> notify;
  };

  FloorClient(Clock& clock, const Settings& settings, Handlers handlers);

  // The call is up. Packets that came earlier are to be passed in after this.
  void start(ImplicitRequest request);
  // A datagram from the control port.
  void receive(std::string_view datagram);
  // To be asked about every RTP packet received: whether to play it.
  bool admit_speech();

  // The user's commands. One that means nothing in the present state does nothing and gives false.
  bool press(std::optional<std::uint8_t> priority = std::nullopt);
  bool release();
  bool take_up_grant();
  bool ask_queue_position();
  void set_emergency(bool emergency) { emergency_ = emergency; }

  State state() const { return state_; }
  bool may_send_speech() const { return state_ == State::has_permission; }
  std::uint32_t audio_ssrc() const { return settings_.audio_ssrc; }

 private:
  // What the user was last told, so that the server's repeats are not passed on.
  enum class Shown : std::uint8_t { nothing, idle, taken };

  void handle(const FloorMessage& message);
  void on_granted(const FloorMessage& message);
  void on_taken(const FloorMessage& message);
  void on_idle();
  void on_deny(const FloorMessage& message);
  void on_revoke(const FloorMessage& message);
  void on_queue_position(const FloorMessage& message);

  void enter(State state);
  void await_answer();
  void begin_talking();
  void begin_release();
  void watch_for_end_of_speech();
  void show(Shown shown, const FloorEvent& event);
  void send_request();
  void send_release();
  void send(FloorMessage message);
  bool is_queued() const { return state_ == State::queued || state_ == State::granted_from_queue; }
  bool grant_is_fresh() const;
  bool may_wait_for_floor() const;

  Clock& clock_;
  Settings settings_;
  Handlers handlers_;

  State state_ = State::has_no_permission;
  Shown shown_ = Shown::nothing;
  bool emergency_ = false;
  std::optional<std::uint8_t> priority_;
  std::optional<std::chrono::seconds> talk_time_;
  Instant granted_at_;

  Repeater repeats_{clock_};  // T100, T101 or T104, as the state has it
  Timer take_up_{clock_};     // T132
  Timer end_of_rtp_{clock_};  // T103
};

}  // namespace mcptt::media
