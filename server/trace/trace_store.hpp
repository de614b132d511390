#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <vector>

#include "server/trace/trace_entry.hpp"

namespace mcptt::server {

struct TraceSummary {
  McpttId user;
  bool active = false;
  WallTime until;  // when it stops, or has stopped
  std::size_t entries = 0;
  std::size_t octets = 0;
  std::uint64_t dropped = 0;
};

struct TraceExcerpt {
  std::vector<SharedTraceEntry> entries;  // by number
  std::uint64_t dropped = 0;              // from the traces that they come from
};

// The traces. The signalling loop writes them, and any thread may read. A reader holds the lock for a few
// hundred entries at a time, so even the longest trace keeps the loop waiting for microseconds.
class TraceStore {
 public:
  using Dropped = std::shared_ptr<std::atomic<std::uint64_t>>;

  // Makes the user's trace, or goes on with the one that there is.
  Dropped open(const McpttId& user, WallTime until);
  void close(const McpttId& user, WallTime now);
  bool remove(const McpttId& user);
  // The oldest entries give way. One that the trace has already is not added again.
  void add(const McpttId& user, const SharedTraceEntry& entry, std::size_t most_octets);

  std::vector<TraceSummary> summaries() const;
  std::optional<TraceSummary> summary_of(const McpttId& user) const;
  // With a `call`, only its entries. Nothing when the user has no trace.
  std::optional<TraceExcerpt> of_user(const McpttId& user, std::string_view call = {}) const;
  // From every trace that has any of it.
  TraceExcerpt of_call(std::string_view call) const;

 private:
  struct Trace {
    bool active = false;
    WallTime until;
    std::deque<SharedTraceEntry> entries;
    std::size_t octets = 0;
    Dropped dropped = std::make_shared<std::atomic<std::uint64_t>>(0);
  };

  static TraceSummary summarise(const McpttId& user, const Trace& trace);
  std::vector<SharedTraceEntry> some_after(const McpttId& user, std::uint64_t number) const;

  mutable std::mutex mutex_;
  std::map<McpttId, Trace> traces_;
};

}  // namespace mcptt::server
