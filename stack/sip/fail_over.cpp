#include "stack/sip/fail_over.hpp"

#include <algorithm>

#include "stack/sip/endpoint.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {

// Its transactions hold it, for the sake of forks and late responses.
struct FailOver::Attempt : std::enable_shared_from_this<Attempt> {
  explicit Attempt(Clock& clock) : began(clock.now()), silence(clock), deadline(clock) {}

  std::string name;
  std::unique_ptr<Request> request;  // null once no further hop may get it
  NextHops hops;
  OnResponse on_response;
  std::vector<Candidate> tried;
  std::string branch;  // towards the last of those; empty once that has been left
  Instant began;
  bool finished = false;
  Timer silence;
  Timer deadline;
};

FailOver::FailOver(Endpoint& endpoint)
    : endpoint_(endpoint),
      clock_(endpoint.loop().clock()),
      dns_(endpoint.loop(), endpoint.settings().next_hops.name_servers, endpoint.settings().next_hops.log,
           [this] { on_dns_change(); }),
      locator_(dns_, endpoint.transport(), endpoint.loop().random()),
      monitor_(endpoint.loop(), endpoint.settings().next_hops, endpoint.settings().agent,
               endpoint.transport(), endpoint.client_transactions(), locator_) {}

FailOver::~FailOver() = default;

void FailOver::send(const std::string& name, Request request, const NextHops& hops, OnResponse on_response) {
  Attempt& attempt = *(attempts_[name] = std::make_shared<Attempt>(clock_));
  attempt.name = name;
  attempt.request = std::make_unique<Request>(std::move(request));
  attempt.hops = hops;
  attempt.on_response = std::move(on_response);
  fail_after(attempt, transaction_timeout, 408);
  proceed(attempt);
}

void FailOver::cancel(const std::string& name) {
  const auto found = attempts_.find(name);
  if (found == attempts_.end()) return;
  Attempt& attempt = *found->second;
  attempt.request.reset();
  if (attempt.branch.empty()) return fail_after(attempt, 0s, 487);
  endpoint_.client_transactions().cancel(attempt.branch);
}

// The first untried hop that is up. Those that are down come last, since the news may be old.
FailOver::Choice FailOver::choose(const Attempt& attempt) {
  Choice last_resort;
  bool has_route = false;
  for (const auto& target : attempt.hops.targets()) {
    const auto located = locator_.locate(target);
    if (located.state == DnsCache::State::awaited) return {.awaits_dns = true};
    last_resort.awaits_dns = last_resort.awaits_dns || located.state == DnsCache::State::overdue;
    // A Route to a hop that has failed would lead back to it. A name that we cannot resolve, the next hop
    // may.
    const bool skips_route = has_route;
    has_route = has_route || (target.is_route && !located.candidates.empty());
    for (const auto& candidate : located.candidates) {
      if (std::ranges::find(attempt.tried, candidate) != attempt.tried.end()) continue;
      if (monitor_.is_up(candidate)) return {candidate, skips_route};
      if (!last_resort.candidate) last_resort = {candidate, skips_route};
    }
  }
  return last_resort;
}

void FailOver::on_dns_change() {
  for (const auto& name : std::exchange(awaiting_dns_, {})) {
    const auto found = attempts_.find(name);
    if (found != attempts_.end() && found->second->request) proceed(*found->second);
  }
  monitor_.survey();
}

void FailOver::proceed(Attempt& attempt) {
  const Choice choice = choose(attempt);
  if (choice.candidate) return send_to(attempt, choice);
  if (choice.awaits_dns) return awaiting_dns_.push_back(attempt.name);
  fail_after(attempt, 0s, 503);
}

void FailOver::send_to(Attempt& attempt, const Choice& choice) {
  Request request = *attempt.request;
  if (choice.skips_route && !request.route.empty()) request.route.erase(request.route.begin());
  const bool invite = request.method == Method::invite;
  const Candidate& hop = attempt.tried.emplace_back(*choice.candidate);
  const auto heard = [this, self = attempt.shared_from_this(), turn = attempt.tried.size()](
                         const Message& response, const Flow& flow) {
    if (turn == self->tried.size() && !self->branch.empty()) return on_response(*self, response, flow);
    if (response.is_success() && response.method == Method::invite) endpoint_.dismiss(response, flow);
  };
  attempt.branch =
      endpoint_.client_transactions().send(std::move(request), hop.prepare(endpoint_.transport()), heard);
  if (invite) return attempt.silence.start(HopMonitor::patience, [this, &attempt] { on_silence(attempt); });

  // Only an INVITE draws 100 at once. Any other request may be waiting for someone further on, and would then
  // arrive twice, so a probe decides.
  constexpr Duration before_probe = 2s;
  attempt.silence.start(before_probe, [this, &attempt, rest = HopMonitor::patience - before_probe] {
    monitor_.probe(attempt.tried.back());
    attempt.silence.start(rest, [this, &attempt, probed = clock_.now()] {
      if (!monitor_.answered_since(attempt.tried.back(), probed)) on_silence(attempt);
    });
  });
}

void FailOver::on_silence(Attempt& attempt) {
  monitor_.note_failure(attempt.tried.back(), Message::local_failure(408));
  if (!attempt.request) return;
  const Choice next = choose(attempt);
  if (!next.candidate && next.awaits_dns)
    return attempt.silence.start(t1, [this, &attempt] { on_silence(attempt); });
  if (!next.candidate) return;  // the last hop has all the time that is left
  leave_hop(attempt);
  send_to(attempt, next);
}

void FailOver::on_response(Attempt& attempt, const Message& response, const Flow& flow) {
  if (attempt.finished) return finish(attempt, response, flow);  // a fork
  attempt.silence.stop();
  if (shows_failed_hop(response)) {
    monitor_.note_failure(attempt.tried.back(), response);
    const bool in_time = clock_.now() < attempt.began + transaction_timeout;
    const Choice next = attempt.request && in_time ? choose(attempt) : Choice();
    if (!next.candidate && !next.awaits_dns) return finish(attempt, response, flow);
    attempt.branch.clear();
    fail_after(attempt, attempt.began + transaction_timeout - clock_.now(), 408);
    return proceed(attempt);
  }
  if (response.via) monitor_.note_answer(attempt.tried.back());
  if (!response.is_provisional()) return finish(attempt, response, flow);
  if (response.method == Method::invite) attempt.deadline.stop();  // its sender decides how long it rings
  if (response.status != 100) attempt.request.reset();
  if (attempt.on_response) attempt.on_response(response, flow);
}

void FailOver::leave_hop(Attempt& attempt) {
  endpoint_.client_transactions().abandon(std::exchange(attempt.branch, {}));
}

void FailOver::fail_after(Attempt& attempt, Duration delay, int status) {
  attempt.deadline.start(delay, [this, &attempt, status] {
    const auto held = attempt.shared_from_this();
    leave_hop(attempt);
    finish(attempt, Message::local_failure(status), {});
  });
}

// Whoever calls this holds the attempt.
void FailOver::finish(Attempt& attempt, const Message& response, const Flow& flow) {
  attempt.finished = true;
  attempt.request.reset();
  attempt.silence.stop();
  attempt.deadline.stop();
  attempts_.erase(attempt.name);
  if (attempt.on_response) attempt.on_response(response, flow);
}

}  // namespace mcptt::sip
