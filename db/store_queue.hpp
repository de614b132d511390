#pragma once

#include <array>
#include <deque>
#include <functional>
#include <mutex>
#include <vector>

#include "db/store.hpp"

namespace mcptt::db {

using Document = Result<std::optional<std::string>>;

// What the loop asks of the store's thread. Its completion stays on the loop, under `number`.
struct Request {
  enum class Kind : std::uint8_t { write, records, commit, read, catch_up, withdrawn };

  Kind kind = Kind::write;
  std::uint64_t number = 0;
  std::vector<Change> changes;
  std::function<Document(Store&)> fetch;
  std::size_t places = 1;  // that it takes in the queue: one for each call record
};

// All that the loop and the store's thread share. Its lock is never held while the store works.
class StoreQueue {
 public:
  // Records have a lane of their own, so that they hold up nothing and are easy to give up.
  enum class Lane : std::uint8_t { state, records };

  struct Signals {
    bool stopping = false;
    bool following = false;
    bool news_unread = false;  // the loop has yet to take the last page
  };

  struct Counts {
    std::size_t places = 0;  // of requests that wait or are being worked on
    std::uint64_t failed_writes = 0;
    std::uint64_t lost_records = 0;
  };

  explicit StoreQueue(std::size_t capacity);
  StoreQueue(const StoreQueue&) = delete;
  StoreQueue& operator=(const StoreQueue&) = delete;
  ~StoreQueue();

  // Takes `request`, unless there is no room. The numbers of records that have made room are added to
  // `displaced`.
  bool add(Request& request, std::vector<std::uint64_t>& displaced);
  // False once the thread has taken it.
  bool withdraw(std::uint64_t number);
  void signal(bool Signals::*which, bool value);
  Signals signals() const;
  Counts counts() const;
  std::size_t capacity() const { return capacity_; }
  void lift_limit() { capacity_ = SIZE_MAX; }

  // Readable when something has been added or signalled since rearm().
  int descriptor() const { return event_; }
  void rearm();
  // The first requests, of one kind and no more than make a brief transaction.
  std::vector<Request> take(Lane lane, std::size_t most);
  void put_back(Lane lane, std::vector<Request> requests);
  void release(std::size_t places);
  void count_failure(const Request& request);

 private:
  std::deque<Request>& requests(Lane lane) { return lanes_.at(static_cast<std::size_t>(lane)); }
  void count_as_failed(const Request& request);
  void wake();

  std::size_t capacity_;  // only the loop uses it
  const int event_;
  mutable std::mutex mutex_;
  std::array<std::deque<Request>, 2> lanes_;
  Signals signals_;
  Counts counts_;
  bool woken_ = false;
};

std::size_t call_records_in(const Request& request);

}  // namespace mcptt::db
