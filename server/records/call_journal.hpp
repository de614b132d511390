#pragma once

#include <array>
#include <map>

#include "server/records/call_archive.hpp"
#include "stack/base/log.hpp"

namespace mcptt::server {

class Tracer;

struct CallStatistics {
  // In seconds. 0.3 and 1 are the access times of TS 22.179 6.15.3.
  static constexpr std::array setup_bounds{0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.3, 1.0, 3.0, 10.0};

  std::array<std::uint64_t, outcome_names.size()> by_outcome{};
  std::map<sip::Warning, std::uint64_t> by_warning;  // only those that we know, so it stays small
  std::array<std::uint64_t, setup_bounds.size() + 1> setup_times{};
  double setup_seconds = 0;
  std::uint64_t over_limit = 0;  // refused for limits.calls
};

// Where every call ends up: one log line, one stored record, and the counts behind the metrics.
class CallJournal {
 public:
  CallJournal(Loop& loop, Log& log, db::AsyncStore& store, const config::Settings& settings, Tracer& tracer)
      : clock_(loop.clock()), log_(log), tracer_(tracer), archive_(loop, store, settings) {}

  void add(const CallRecord& record);
  // For a call that never reached a controlling function.
  void add_refused(const policy::CallRequest& call, std::string reference, sip::Refusal refusal);
  void follow_settings() { archive_.follow_settings(); }
  const CallStatistics& statistics() const { return statistics_; }
  Tracer& tracer() const { return tracer_; }
  // How the call has ended, for the traces of its parties. add() sees to it, if nothing has before.
  void trace(const CallRecord& record) const;

 private:
  void count(const CallRecord& record);
  void log(const CallRecord& record);

  Clock& clock_;
  Log& log_;
  Tracer& tracer_;
  CallStatistics statistics_;
  CallArchive archive_;
};

}  // namespace mcptt::server
