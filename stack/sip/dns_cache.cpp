#include "stack/sip/dns_cache.hpp"

#include <algorithm>

namespace mcptt::sip {
namespace {

constexpr Duration overdue_after = 1s;
constexpr std::chrono::seconds shortest_ttl = 5s;  // and the pause after a failure
constexpr std::chrono::seconds longest_ttl = 1h;
constexpr std::chrono::seconds longest_absence = 1min;
constexpr Duration unused_names_last = 24h;
constexpr std::size_t most_dns_entries = 4096;

bool has_records(const DnsAnswer& answer) { return !answer.hosts.empty() || !answer.services.empty(); }

}  // namespace

DnsCache::DnsCache(Loop& loop, std::vector<Address> name_servers, Log* log, std::function<void()> on_change)
    : loop_(loop), name_servers_(std::move(name_servers)), log_(log), on_change_(std::move(on_change)) {}

DnsCache::Known DnsCache::find(const std::string& name, RecordType type) {
  static const DnsAnswer nothing;
  auto place = table_.find({name, type});
  if (place == table_.end()) {
    if (!resolver_) resolver_ = loop_.open_resolver(name_servers_);
    if (!resolver_ || table_.size() >= most_dns_entries) return {nothing, State::settled};
    place = table_.try_emplace({name, type}, loop_.clock()).first;
  }
  const Entry& entry = place->second;
  if (!entry.asking && (!entry.expiry || *entry.expiry <= loop_.clock().now())) ask(place);
  return {entry.answer, entry.state, entry.was_answered};
}

void DnsCache::ask(Table::iterator place) {
  Entry& entry = place->second;
  entry.asking = true;
  entry.timer.stop();
  resolver_->look_up(place->first.first, place->first.second,
                     [this, place](Result<DnsAnswer> answer) { take(place, std::move(answer)); });
  if (entry.failing) {  // only those with no other way wait for a server that failed the last time
    if (!entry.was_answered) entry.state = State::overdue;
    return;
  }
  entry.state = State::awaited;
  entry.timer.start(overdue_after, [this, &entry] {
    entry.state = entry.expiry ? State::settled : State::overdue;
    on_change_();
  });
}

void DnsCache::take(Table::iterator place, Result<DnsAnswer> answer) {
  Entry& entry = place->second;
  auto ttl = shortest_ttl;
  if (answer) {
    ttl = std::clamp(answer->ttl, shortest_ttl, has_records(*answer) ? longest_ttl : longest_absence);
    entry.answer = std::move(*answer);
    entry.was_answered = true;
  } else if (!entry.failing && log_ != nullptr) {
    log_->write(Severity::warning,
                LogLine("dns_failed").add("name", place->first.first).add("reason", answer.error().message));
  }
  entry.failing = !answer.has_value();
  entry.asking = false;
  entry.state = State::settled;
  entry.expiry = loop_.clock().now() + ttl;
  entry.timer.start(unused_names_last, [this, place] { table_.erase(place); });
  on_change_();
}

}  // namespace mcptt::sip
