#include "server/peers/pulse.hpp"

#include <utility>

namespace mcptt::server {

Pulse::Watch::Watch(Pulse& pulse, std::function<void(State)> worsened)
    : pulse_(pulse),
      worsened_(std::move(worsened)),
      place_(pulse.watches_.insert(pulse.watches_.end(), this)),
      telling_(pulse.endpoint_.loop().clock()) {
  if (!pulse.pace_.always && !pulse.next_.running()) pulse.start();
}

Pulse::Pulse(sip::Endpoint& endpoint, const config::Settings& settings, const Peer& peer, Pace pace)
    : endpoint_(endpoint), settings_(settings), peer_(peer), pace_(pace), next_(endpoint.loop().clock()) {}

void Pulse::start() {
  missed_ = 0;
  enter(State::alive);
  next_.start(pace_.interval, [this] { probe(); });
}

void Pulse::stop() {
  forget_probes(0);
  enter(State::silent);
  next_.start(1s, [this] { enter(State::lost); });  // its last BYEs say more than our own would
}

void Pulse::probe() {
  if (!pace_.always && watches_.empty()) return forget_probes(0);
  if (missed_ >= pace_.silent_after) enter(missed_ >= pace_.lost_after ? State::lost : State::silent);
  missed_ = std::min(missed_ + 1, pace_.lost_after);
  forget_probes(pace_.silent_after - 1);

  const std::string& uri = peer_.psi.str();
  unanswered_.push_back(endpoint_.client_transactions().send(
      endpoint_.new_request(sip::Method::options, uri, settings_.psi.str(), uri), peer_.next_hop,
      [this](const sip::Message& response, const Flow&) {
        if (response.text.empty()) return;  // our own failure
        forget_probes(0);
        missed_ = 0;
        enter(State::alive);
      }));
  next_.start(pace_.interval, [this] { probe(); });
}

void Pulse::forget_probes(std::size_t keep) {
  for (; unanswered_.size() > keep; unanswered_.pop_front())
    endpoint_.client_transactions().forget(unanswered_.front());
}

void Pulse::enter(State state) {
  if (std::exchange(state_, state) == state) return;
  if (on_change) on_change(state);
  if (state == State::alive) return;
  for (Watch* watch : watches_)
    watch->telling_.start(0s, [worsened = watch->worsened_, state] { worsened(state); });
}

std::size_t Pulses::probes_under_way() const {
  std::size_t probes = 0;
  for (const auto& [peer, pulse] : pulses_) probes += pulse.probes_under_way();
  return probes;
}

}  // namespace mcptt::server
