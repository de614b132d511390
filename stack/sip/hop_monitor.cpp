#include "stack/sip/hop_monitor.hpp"

#include <algorithm>

namespace mcptt::sip {
namespace {

constexpr Duration unwatched_hops_last = 10min;
constexpr Duration longest_retry_after = 5min;

std::string_view cause_of_failure(const Message& response) {
  if (response.via) return "503";
  return response.status == 408 ? "no answer" : "no connection";
}

}  // namespace

HopMonitor::HopMonitor(Loop& loop, const Settings& settings, const std::string& agent, Transport& transport,
                       ClientTransactions& clients, HopLocator& locator)
    : loop_(loop),
      settings_(settings),
      agent_(agent),
      transport_(transport),
      clients_(clients),
      locator_(locator),
      next_survey_(loop.clock()) {
  // By then the listeners are open.
  if (!settings_.watched.empty()) next_survey_.start(0s, [this] { survey(); });
}

void HopMonitor::survey() {
  if (std::ranges::all_of(settings_.watched, &NextHops::sole)) return;
  next_survey_.start(settings_.probe_interval, [this] { survey(); });
  std::set<Candidate> watched;
  std::set<std::string> unresolved;
  for (const auto& hops : settings_.watched) {
    std::set<Candidate> choice;
    for (const auto& target : hops.targets()) {
      const auto found = locator_.locate(target);
      choice.insert(found.candidates.begin(), found.candidates.end());
      if (found.leads_nowhere()) unresolved.insert(target.name);
    }
    if (choice.size() > 1) watched.merge(choice);
  }
  for (const auto& candidate : watched) {
    if (const auto [hop, is_new] = table_.try_emplace(candidate, loop_.clock()); is_new) send_probe(hop);
  }
  for (auto& [candidate, health] : table_) health.watched = watched.contains(candidate);
  note_unresolved(std::move(unresolved));
}

void HopMonitor::note_unresolved(std::set<std::string> names) {
  for (const auto& name : names) {
    if (!unresolved_.contains(name) && settings_.log != nullptr)
      settings_.log->write(Severity::warning, LogLine("next_hop_unresolved").add("name", name));
  }
  unresolved_ = std::move(names);
}

bool HopMonitor::is_up(const Candidate& candidate) const {
  const auto hop = table_.find(candidate);
  return hop == table_.end() || hop->second.up;
}

bool HopMonitor::answered_since(const Candidate& candidate, Instant time) const {
  const auto hop = table_.find(candidate);
  return hop != table_.end() && hop->second.up && hop->second.last_answer >= time;
}

HopMonitor::Table::iterator HopMonitor::enter(const Candidate& candidate) {
  const auto hop = table_.try_emplace(candidate, loop_.clock()).first;
  hop->second.last_wanted = loop_.clock().now();
  return hop;
}

void HopMonitor::probe(const Candidate& candidate) {
  if (const auto hop = enter(candidate); hop->second.probe.empty()) send_probe(hop);
}

void HopMonitor::note_answer(const Candidate& candidate) {
  if (const auto hop = table_.find(candidate); hop != table_.end()) set_up(hop);
}

void HopMonitor::note_failure(const Candidate& candidate, const Message& response) {
  const auto hop = enter(candidate);
  // Otherwise steady traffic would put off the next probe for ever.
  if (hop->second.up) set_down(hop, response);
}

void HopMonitor::send_probe(Table::iterator hop) {
  Random& random = loop_.random();
  Request options{.uri = hop->first.uri(),
                  .from = name_address("sip:" + agent_, random.token()),
                  .to = name_address("sip:" + hop->first.address.to_string()),
                  .call_id = random.token() + random.token()};
  const auto on_response = [this, hop](const Message& response, const Flow&) {
    if (shows_failed_hop(response)) return set_down(hop, response);
    set_up(hop);
    rest(hop, settings_.probe_interval);
  };
  hop->second.probe = clients_.send(std::move(options), hop->first.prepare(transport_), on_response);
  hop->second.timer.start(patience, [this, hop] { set_down(hop, Message::local_failure(408)); });
}

void HopMonitor::set_up(Table::iterator hop) {
  hop->second.last_answer = loop_.clock().now();
  if (!std::exchange(hop->second.up, true) && settings_.log != nullptr)
    settings_.log->write(Severity::info, LogLine("next_hop_up").add("hop", hop->first.to_string()));
}

void HopMonitor::set_down(Table::iterator hop, const Message& response) {
  if (std::exchange(hop->second.up, false) && settings_.log != nullptr) {
    settings_.log->write(Severity::warning, LogLine("next_hop_down")
                                                .add("hop", hop->first.to_string())
                                                .add("reason", cause_of_failure(response)));
  }
  // RFC 3261 21.5.4
  const Duration asked = std::chrono::seconds(response.seconds("Retry-After").value_or(0));
  rest(hop, std::max(settings_.probe_interval, std::min(asked, longest_retry_after)));
}

void HopMonitor::rest(Table::iterator hop, Duration pause) {
  clients_.forget(std::exchange(hop->second.probe, {}));
  hop->second.timer.start(pause, [this, hop] {
    const Health& health = hop->second;
    const bool wanted =
        loop_.clock().now() < health.last_wanted + (health.up ? patience : unwatched_hops_last);
    if (health.watched || wanted) return send_probe(hop);
    table_.erase(hop);
  });
}

std::vector<std::pair<std::string, bool>> HopMonitor::states() const {
  std::vector<std::pair<std::string, bool>> states;
  states.reserve(table_.size());
  for (const auto& [candidate, health] : table_) states.emplace_back(candidate.to_string(), health.up);
  return states;
}

std::size_t HopMonitor::probes_under_way() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(table_, [](const auto& hop) { return !hop.second.probe.empty(); }));
}

}  // namespace mcptt::sip
