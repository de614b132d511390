#include "db/store_thread.hpp"

#include <pthread.h>

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "db/completion.hpp"

namespace mcptt::db {
namespace {

class StoreThread final : public AsyncStore {
 public:
  StoreThread(Store& store, Loop& loop, std::size_t capacity)
      : store_(store), loop_(loop), capacity_(capacity), thread_([this] { run(); }) {}

  ~StoreThread() override {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    wake_.notify_one();
    thread_.join();
  }

  void write(Change change, WriteDone done) override {
    if (!take_place()) {
      ++failed_writes_;
      post_completion(loop_, std::move(done), queue_full());
      return;
    }
    {
      const std::lock_guard lock(mutex_);
      if (jobs_.empty() || !std::holds_alternative<Batch>(jobs_.back())) jobs_.emplace_back(Batch());
      auto& batch = std::get<Batch>(jobs_.back());
      batch.changes.push_back(std::move(change));
      batch.completions.push_back(std::move(done));
    }
    wake_.notify_one();
  }

  void read_profile(McpttId user, ReadDone done) override {
    submit({[user = std::move(user)](Store& store) { return store.profile(user); }, std::move(done)});
  }

  void read_service_configuration(ReadDone done) override {
    submit({&Store::service_configuration, std::move(done)});
  }

  void catch_up(std::function<void()> done) override {
    read_service_configuration([done = std::move(done)](const auto& /*xml*/) { done(); });
  }

  std::size_t queue_length() const override { return unfinished_; }
  std::uint64_t failed_writes() const override { return failed_writes_; }

 private:
  // Writes with no read between them.
  struct Batch {
    std::vector<Change> changes;
    std::vector<WriteDone> completions;
  };
  struct Read {
    std::function<Result<std::optional<std::string>>(Store&)> fetch;
    ReadDone done;
  };
  using Job = std::variant<Batch, Read>;

  static tl::unexpected<Error> queue_full() {
    return fail("the database is not keeping up: its queue is full");
  }

  bool take_place() {
    if (++unfinished_ <= capacity_) return true;
    --unfinished_;
    return false;
  }

  void submit(Read read) {
    if (!take_place()) {
      post_completion(loop_, std::move(read.done), queue_full());
      return;
    }
    {
      const std::lock_guard lock(mutex_);
      jobs_.emplace_back(std::move(read));
    }
    wake_.notify_one();
  }

  void run() {
    pthread_setname_np(pthread_self(), "store");
    while (auto job = next_job()) std::visit([this](auto& one) { finish(one); }, *job);
  }

  // Nothing once stopped and drained. The lock is never held while the store works.
  std::optional<Job> next_job() {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
    if (jobs_.empty()) return std::nullopt;
    std::optional<Job> job = std::move(jobs_.front());
    jobs_.pop_front();
    return job;
  }

  void finish(Batch& batch) {
    const auto outcome = store_.apply(batch.changes);
    if (!outcome) failed_writes_ += batch.changes.size();
    unfinished_ -= batch.changes.size();
    for (auto& done : batch.completions) post_completion(loop_, std::move(done), outcome);
  }

  void finish(Read& read) {
    auto outcome = read.fetch(store_);
    --unfinished_;
    post_completion(loop_, std::move(read.done), std::move(outcome));
  }

  Store& store_;
  Loop& loop_;
  std::size_t capacity_;
  std::atomic<std::size_t> unfinished_ = 0;
  std::atomic<std::uint64_t> failed_writes_ = 0;

  std::mutex mutex_;  // guards jobs_ and stopping_
  std::condition_variable wake_;
  std::deque<Job> jobs_;
  bool stopping_ = false;

  std::thread thread_;  // last, since it uses all the rest
};

}  // namespace

std::unique_ptr<AsyncStore> start_store_thread(Store& store, Loop& loop, std::size_t capacity) {
  return std::make_unique<StoreThread>(store, loop, capacity);
}

}  // namespace mcptt::db
