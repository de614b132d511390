#include "db/aside_thread.hpp"

#include <pthread.h>
#include <sys/resource.h>

namespace mcptt::db {
namespace {

constexpr Duration longest_wait_for_a_turn = 5s;

}  // namespace

AsideThread::AsideThread(Aside lane, Store::Opener open)
    : lane_(lane), open_(std::move(open)), thread_([this] { run(); }) {}

AsideThread::~AsideThread() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  added_.notify_one();
  thread_.join();
}

void AsideThread::add(AsyncStore::AsideWork work) {
  {
    const std::lock_guard lock(mutex_);
    jobs_.push_back({std::move(work), std::chrono::steady_clock::now()});
  }
  added_.notify_one();
}

auto AsideThread::next_job() -> std::optional<Job> {
  std::unique_lock lock(mutex_);
  added_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
  if (stopping_) return std::nullopt;
  Job job = std::move(jobs_.front());
  jobs_.pop_front();
  return job;
}

Result<Store*> AsideThread::store_for(const Job& job) {
  if (lane_ != Aside::bulk && std::chrono::steady_clock::now() - job.since > longest_wait_for_a_turn)
    return fail("it is busy with other requests");
  if (!store_) {
    auto opened = open_();
    if (!opened) return fail(opened);
    store_ = std::move(*opened);
  }
  return store_.get();
}

void AsideThread::run() {
  pthread_setname_np(pthread_self(), "store-aside");
  // A search holds no lock that a writer needs, so it can give way. On Linux this is one thread's priority.
  if (lane_ == Aside::search) setpriority(PRIO_PROCESS, 0, 10);
  while (const auto job = next_job()) job->work(store_for(*job));
}

}  // namespace mcptt::db
