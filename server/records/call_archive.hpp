#pragma once

#include "config/settings.hpp"
#include "db/async_store.hpp"
#include "server/records/call_record.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::server {

// Hands call records to the store, a second's worth at a time, and has records of both kinds deleted once
// their retention has passed.
class CallArchive {
 public:
  CallArchive(Loop& loop, db::AsyncStore& store, const config::Settings& settings);
  CallArchive(const CallArchive&) = delete;
  CallArchive& operator=(const CallArchive&) = delete;
  ~CallArchive() { hand_over(); }

  // The call has just ended.
  void add(const CallRecord& record);
  // A retention may have changed.
  void follow_settings();

 private:
  void tend_in(Duration delay);
  void hand_over();
  void prune();

  Loop& loop_;
  db::AsyncStore& store_;
  const config::Settings& settings_;
  std::string id_prefix_;
  std::uint64_t added_ = 0;
  std::vector<db::CallEntry> batch_;
  std::uint64_t added_when_pruned_ = 0;
  Instant last_busy_;
  Instant next_pruning_;
  Timer timer_;
};

}  // namespace mcptt::server
