#pragma once

#include <cstdint>
#include <optional>

#include "stack/base/clock.hpp"
#include "stack/media/floor_announcer.hpp"
#include "stack/media/floor_message.hpp"
#include "stack/media/floor_settings.hpp"
#include "stack/media/party.hpp"
#include "stack/media/repeater.hpp"

namespace mcptt::media {

// The floor control server of a call between two parties: TS 24.380 6.3.4 and 6.3.5 as one machine.
// Destroying it is the call's release.
class FloorServer {
 public:
  class Owner : public FloorTransport {
   public:
    virtual void floor_granted() = 0;
    // Floor Granted has just been sent for the request that was taken up at that time.
    virtual void floor_request_met(Instant /*taken_up*/) {}
    virtual void floor_denied(DenyCause /*cause*/) {}
    // T4 has expired, and runs again. Only here may the owner destroy the server.
    virtual void floor_inactive() = 0;
  };

  // `ssrc` heads the packets to a party that asked for none.
  FloorServer(Clock& clock, Owner& owner, const FloorSettings& settings, PerSide<Party> parties,
              std::uint32_t ssrc);

  // The call is up. An implicit request is the caller's, and has waited `since` then.
  void start(bool implicit_request, std::optional<Instant> since = std::nullopt);
  void receive(Side from, const FloorMessage& message);
  // To be asked about every RTP packet: whether it goes on to the other party.
  bool admit_speech(Side from);

  // After a new offer and answer.
  void update(Side side, Party party);
  void set_emergency(Side side, bool emergency);
  // For a party that may have missed what was sent so far.
  void repeat_state(Side to);

 private:
  enum class State : std::uint8_t { idle, taken, revoking };

  // What the server remembers of one party.
  struct Leg {
    explicit Leg(Clock& clock) : revokes(clock) {}

    bool emergency = false;
    std::uint8_t priority = 0;           // of the request that holds the floor or waits for it
    Instant requested_at;                // likewise; repeating it changes nothing
    std::optional<Instant> released_at;  // its last Floor Release since it was granted
    RevokeCause revoke_cause = RevokeCause::other;
    Repeater revokes;  // T8
  };

  void on_request(Side from, std::optional<std::uint8_t> priority, Instant time);
  void on_competing_request(Side from);
  void on_release(Side from);
  void on_holder_speech();
  bool on_stray_speech(Side from);
  void on_end_of_rtp();
  void on_inactivity();

  void grant(Side to);
  void free_floor();
  void revoke_floor(RevokeCause cause);
  void refuse(Side to, DenyCause cause);
  void send_revokes(Side to, RevokeCause cause);
  void send_grant();
  void send_queue_position(Side to);
  void watch_for_speech();
  void watch_for_inactivity();

  bool holds_floor(Side side) const { return state_ != State::idle && holder_ == side; }
  bool is_queued(Side side) const { return other_queued_ && holder_ != side; }
  bool outranks_holder(Side side) const;
  bool on_hold() const;

  Clock& clock_;
  Owner& owner_;
  FloorSettings settings_;
  PerSide<Party> parties_;
  PerSide<Leg> legs_;
  FloorAnnouncer announce_;

  State state_ = State::idle;
  std::optional<Side> holder_;  // while idle, the last one
  bool other_queued_ = false;   // the whole queue: only the other party can wait
  Instant last_speech_;
  Instant talk_began_;

  Timer end_of_rtp_{clock_};    // T1
  Timer stop_talking_{clock_};  // T2
  Timer grace_{clock_};         // T3
  Timer inactivity_{clock_};    // T4
  Repeater idles_{clock_};      // T7
  Repeater grants_{clock_};     // T20
};

}  // namespace mcptt::media
