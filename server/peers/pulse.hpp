#pragma once

#include <deque>
#include <list>
#include <map>

#include "server/registry/partners.hpp"
#include "stack/sip/endpoint.hpp"

namespace mcptt::server {

// Whether another server still answers OPTIONS. Any response counts. Probes are counted and not timed, so a
// pause of this process does not pass for the other's silence.
class Pulse {
 public:
  enum class State : std::uint8_t { alive, silent, lost };
  struct Pace {
    Duration interval;
    unsigned silent_after;  // unanswered probes
    unsigned lost_after;
    bool always = false;  // or else only while it is watched
  };

  // Is told, by the loop, of each change for the worse. Its handler may destroy it.
  class Watch {
   public:
    Watch(Pulse& pulse, std::function<void(State)> worsened);
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch() { pulse_.watches_.erase(place_); }

   private:
    friend class Pulse;
    Pulse& pulse_;
    std::function<void(State)> worsened_;
    std::list<Watch*>::iterator place_;
    Timer telling_;
  };

  Pulse(sip::Endpoint& endpoint, const config::Settings& settings, const Peer& peer, Pace pace);

  State state() const { return state_; }
  std::size_t probes_under_way() const { return unanswered_.size(); }
  void start();
  // For a server that is known to have left.
  void stop();

  std::function<void(State)> on_change;

 private:
  void probe();
  void forget_probes(std::size_t keep);
  void enter(State state);

  sip::Endpoint& endpoint_;
  const config::Settings& settings_;
  const Peer& peer_;
  Pace pace_;
  State state_ = State::alive;
  unsigned missed_ = 0;
  std::deque<std::string> unanswered_;
  std::list<Watch*> watches_;
  Timer next_;
};

// One for each other server. One that the settings name is probed only while it has a call with us.
class Pulses {
 public:
  Pulses(sip::Endpoint& endpoint, const config::Settings& settings)
      : endpoint_(endpoint), settings_(settings) {}

  Pulse& of(const Peer& peer, Pulse::Pace pace = {5s, 4, 4}) {
    return pulses_.try_emplace(&peer, endpoint_, settings_, peer, pace).first->second;
  }
  std::size_t probes_under_way() const;

 private:
  sip::Endpoint& endpoint_;
  const config::Settings& settings_;
  std::map<const Peer*, Pulse> pulses_;
};

}  // namespace mcptt::server
