#pragma once

#include <atomic>

#include "db/store_queue.hpp"
#include "stack/base/log.hpp"

namespace mcptt::db {

// What the store's thread tells the loop after each use of the store.
struct Report {
  struct Finished {
    std::uint64_t number = 0;
    Document outcome;
  };

  News news;  // to be heard before the completions
  std::vector<Finished> finished;
  std::optional<Error> fault;  // why the database is down
};

// The thread's side: it takes turns between changes of state, records and news.
class StoreWorker {
 public:
  StoreWorker(Store& store, StoreQueue& queue, Log& log, std::function<void(Report)> tell)
      : store_(store), queue_(queue), log_(log), tell_(std::move(tell)) {}

  // Until the queue says to stop, and what it holds is stored or given up.
  void run();
  // From any thread: a number that is new for each use of the store, or 0 between them.
  std::uint64_t current_use() const { return current_use_; }

 private:
  using Lane = StoreQueue::Lane;
  struct Progress {
    std::optional<Error> fault;
    Instant retry_at;
    std::size_t width = SIZE_MAX;  // narrowed to find the request that the database rejects

    bool may_try() const { return !fault || std::chrono::steady_clock::now() >= retry_at; }
  };

  Progress& progress(Lane lane) { return lane == Lane::state ? state_ : records_; }
  template <class Use>
  auto attempt(Progress& progress, Use use);
  bool serve(Lane lane);
  Result<> apply(Lane lane, std::vector<Request>& requests);
  void narrow(Lane lane, std::vector<Request> requests, const Error& error);
  void finish(const Request& request, Document outcome);
  bool read_news();
  void settle();
  void report();
  void wait();
  void wind_up();

  Store& store_;
  StoreQueue& queue_;
  Log& log_;
  std::function<void(Report)> tell_;
  Progress state_;
  Progress records_;
  Progress news_;
  Report report_;
  std::vector<Report::Finished> unsettled_;  // done, but news must come before their completions
  bool news_due_ = true;
  bool given_up_ = false;
  std::uint64_t uses_ = 0;
  std::atomic<std::uint64_t> current_use_ = 0;
};

}  // namespace mcptt::db
