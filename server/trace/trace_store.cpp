#include "server/trace/trace_store.hpp"

#include <algorithm>

namespace mcptt::server {

TraceStore::Dropped TraceStore::open(const McpttId& user, WallTime until) {
  const std::scoped_lock lock(mutex_);
  Trace& trace = traces_[user];
  trace.active = true;
  trace.until = until;
  return trace.dropped;
}

void TraceStore::close(const McpttId& user, WallTime now) {
  const std::scoped_lock lock(mutex_);
  Trace& trace = traces_.at(user);
  trace.active = false;
  trace.until = std::min(trace.until, now);
}

bool TraceStore::remove(const McpttId& user) {
  const std::scoped_lock lock(mutex_);
  return traces_.erase(user) > 0;
}

void TraceStore::add(const McpttId& user, const SharedTraceEntry& entry, std::size_t most_octets) {
  const std::scoped_lock lock(mutex_);
  Trace& trace = traces_.at(user);
  auto& entries = trace.entries;
  const auto place = std::ranges::lower_bound(entries, entry->number, {}, &TraceEntry::number);
  if (place != entries.end() && *place == entry) return;
  if (entry->size() > most_octets) {
    ++*trace.dropped;
  } else {
    entries.insert(place, entry);
    trace.octets += entry->size();
  }
  for (; trace.octets > most_octets; entries.pop_front()) {
    trace.octets -= entries.front()->size();
    ++*trace.dropped;
  }
}

TraceSummary TraceStore::summarise(const McpttId& user, const Trace& trace) {
  return {user, trace.active, trace.until, trace.entries.size(), trace.octets, *trace.dropped};
}

std::vector<TraceSummary> TraceStore::summaries() const {
  const std::scoped_lock lock(mutex_);
  std::vector<TraceSummary> all;
  all.reserve(traces_.size());
  for (const auto& [user, trace] : traces_) all.push_back(summarise(user, trace));
  return all;
}

std::optional<TraceSummary> TraceStore::summary_of(const McpttId& user) const {
  const std::scoped_lock lock(mutex_);
  const auto trace = traces_.find(user);
  return trace == traces_.end() ? std::nullopt : std::optional(summarise(user, trace->second));
}

std::vector<SharedTraceEntry> TraceStore::some_after(const McpttId& user, std::uint64_t number) const {
  constexpr std::ptrdiff_t most_at_once = 256;
  const std::scoped_lock lock(mutex_);
  const auto trace = traces_.find(user);
  if (trace == traces_.end()) return {};
  const auto& entries = trace->second.entries;
  const auto first = std::ranges::upper_bound(entries, number, {}, &TraceEntry::number);
  return {first, first + std::min(most_at_once, entries.end() - first)};
}

std::optional<TraceExcerpt> TraceStore::of_user(const McpttId& user, std::string_view call) const {
  const auto summary = summary_of(user);
  if (!summary) return std::nullopt;
  TraceExcerpt excerpt{.dropped = summary->dropped};
  const auto is_wanted = [&](const SharedTraceEntry& entry) {
    return call.empty() || entry->call == traced_call_id(call);
  };
  // Counted, or else a trace that grows as fast as it is read would never end.
  std::uint64_t last = 0;
  for (std::size_t read = 0; read < summary->entries;) {
    const auto some = some_after(user, last);
    if (some.empty()) break;
    std::ranges::copy_if(some, std::back_inserter(excerpt.entries), is_wanted);
    read += some.size();
    last = some.back()->number;
  }
  return excerpt;
}

TraceExcerpt TraceStore::of_call(std::string_view call) const {
  TraceExcerpt merged;
  auto& entries = merged.entries;
  for (const auto& summary : summaries()) {
    const auto part = of_user(summary.user, call);
    if (!part || part->entries.empty()) continue;
    entries.insert(entries.end(), part->entries.begin(), part->entries.end());
    merged.dropped += part->dropped;
  }
  std::ranges::sort(entries, {}, &TraceEntry::number);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
  return merged;
}

}  // namespace mcptt::server
