#pragma once

#include <map>

#include "db/overflow.hpp"
#include "db/store_worker.hpp"
#include "db/withheld_news.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::db {

// The loop's side of the store's thread: it keeps the completions, and judges whether the database is up.
class StoreDesk {
 public:
  using Done = std::function<void(Document)>;
  static constexpr Duration tick_interval = 125ms;

  StoreDesk(Loop& loop, Log& log, std::size_t capacity) : loop_(loop), log_(log), queue_(capacity) {}

  StoreQueue& queue() { return queue_; }
  bool is_up() const { return !fault_; }
  const std::optional<Error>& fault() const { return fault_; }
  std::size_t unfinished() const { return queue_.counts().places + overflow_.size(); }

  void submit(Request request, Done done, std::function<void()> stored_late = {});
  // The thread is known to be busy with `request` for long. See AsyncStore::begin_import().
  Result<> begin_import(Request request);
  void end_import();
  void follow(std::function<void(News)> listener);
  void take(Report report);
  // The thread cannot say that it hangs, so the loop looks. `use` is StoreWorker::current_use().
  void tick(std::uint64_t use);
  // Has the thread try all that waits once more, and end.
  void stop();

 private:
  struct Waiting {
    Request::Kind kind;
    Duration since;
    Done done;
    std::function<void()> stored_late;
  };
  struct Deferred {
    Request request;
    Done done;
    std::function<void()> stored_late;
  };
  struct Write {
    std::uint64_t number;
    Duration since;
    McpttId subject;
  };

  std::optional<Error> reason_not_to_wait(Request::Kind kind) const;
  bool enqueue(Request& request);
  void submit_deferred();
  void set_aside(Request request);
  void refill_queue();
  void complete(Report::Finished finished);
  void abandon(std::uint64_t number, const Error& error);
  void set_fault(std::optional<Error> fault);

  Loop& loop_;
  Log& log_;
  StoreQueue queue_;
  std::uint64_t submitted_ = 0;
  std::map<std::uint64_t, Waiting> waiting_;
  std::map<std::uint64_t, std::function<void()>> late_;  // of commits abandoned in the database's hands
  std::deque<Write> writes_;                             // unfinished
  WithheldNews withheld_;
  Overflow overflow_;
  std::function<void(News)> listener_;
  std::optional<Error> fault_;
  bool overflowing_ = false;
  bool importing_ = false;
  std::vector<Deferred> after_import_;

  // Counted in ticks, so that a pause of the whole process is not taken for the database's.
  Duration now_{};
  Duration silence_{};  // of the present use of the store
  std::uint64_t last_use_ = 0;
};

}  // namespace mcptt::db
