#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "db/async_store.hpp"
#include "db/store.hpp"

namespace mcptt::db {

// One lane of AsyncStore::aside(). It connects when the first work comes.
class AsideThread {
 public:
  AsideThread(Aside lane, Store::Opener open);
  ~AsideThread();

  void add(AsyncStore::AsideWork work);

 private:
  struct Job {
    AsyncStore::AsideWork work;
    Instant since;
  };

  std::optional<Job> next_job();
  Result<Store*> store_for(const Job& job);
  void run();

  const Aside lane_;
  const Store::Opener open_;
  std::unique_ptr<Store> store_;
  std::mutex mutex_;
  std::condition_variable added_;
  std::deque<Job> jobs_;  // one for each open request, which the listener limits
  bool stopping_ = false;
  std::thread thread_;  // last, since it uses all the rest
};

}  // namespace mcptt::db
