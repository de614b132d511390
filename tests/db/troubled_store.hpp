#pragma once

#include <poll.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <stdexcept>

#include "stack/base/log.hpp"
#include "stack/base/loop.hpp"
#include "tests/db/records.hpp"

// The surroundings of the store's thread in its tests.
namespace mcptt::db::troubled {

using Lines = std::vector<std::string>;

// A loop that takes posts from any thread, and whose time is virtual.
class Mailbox final : public Loop {
 public:
  Clock& clock() override { return clock_; }

  void post(std::function<void()> task) override {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    posted_.notify_one();
  }

  void run() {
    while (run_one(0s)) {
    }
  }

  bool run_until(const std::function<bool()>& reached) {
    const auto deadline = std::chrono::steady_clock::now() + 20s;
    while (!reached() && std::chrono::steady_clock::now() < deadline) run_one(10ms);
    return reached();
  }

 private:
  bool run_one(Duration patience) {
    std::unique_lock lock(mutex_);
    if (!posted_.wait_for(lock, patience, [this] { return !tasks_.empty(); })) return false;
    const auto task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
    return true;
  }

  [[noreturn]] static void unused() { throw std::logic_error("a store only posts"); }
  Random& random() override { unused(); }
  Result<std::unique_ptr<UdpSocket>> open_udp(const Address&, UdpSocket::Receiver, std::size_t) override {
    unused();
  }
  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address&, TcpListener::Acceptor) override {
    unused();
  }
  std::unique_ptr<TcpConnection> connect_tcp(const Host&, const Address&) override { unused(); }

  Clock clock_;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> tasks_;
};

class SharedLog final : public Log {
 public:
  void write(Severity /*severity*/, const LogLine& line) override {
    const std::lock_guard lock(mutex_);
    lines_.push_back(line.text());
  }

  Lines lines() const {
    const std::lock_guard lock(mutex_);
    return lines_;
  }

 private:
  mutable std::mutex mutex_;
  Lines lines_;
};

// A real store that can be stopped or hung, and that rejects the word "poison". It sends no notifications.
// As a shared one, its news is what the test has announced, and the devices of whoever got a binding.
class TroubledStore final : public Store {
 public:
  Result<> apply(std::span<const Change> changes) override {
    hanging = hung.load();
    hung.wait(true);
    hanging = false;
    batch_sizes.push_back(changes.size());
    for_now_ = stopped;
    if (for_now_) return fail("stopped");
    if (std::ranges::any_of(changes, is_poison)) return fail("rejected");
    auto applied = real_->apply(changes);
    for (const auto& change : changes) {
      if (const auto* put = std::get_if<PutBinding>(&change))
        announce({.devices = {{put->binding.user, {put->binding}}}});
    }
    return applied;
  }

  void announce(News news) {
    const std::lock_guard lock(mutex_);
    pages_.push_back(std::move(news));
  }

  Result<News> news() override {
    for_now_ = stopped;
    if (for_now_) return fail("stopped");
    const std::lock_guard lock(mutex_);
    if (pages_.empty()) return News();
    News page = std::move(pages_.front());
    pages_.pop_front();
    page.more = !pages_.empty();
    ++pages_read;
    return page;
  }

  void await_news(int interrupt, Duration longest) override {
    pollfd event{interrupt, POLLIN, 0};
    poll(&event, 1, static_cast<int>(longest / 1ms));
  }

  void resume() {
    hung = false;
    hung.notify_all();
  }

  bool is_shared() const override { return shared; }
  bool failed_for_now() const override { return for_now_; }
  Result<std::uint64_t> count_start() override { return fail("not asked of this store"); }
  Result<std::uint64_t> starts() override { return real_->starts(); }
  Result<> for_each_profile(const ProfileVisitor& visit) override { return real_->for_each_profile(visit); }
  Result<std::optional<std::string>> profile(const McpttId& user) override { return real_->profile(user); }
  Result<std::optional<std::string>> service_configuration() override {
    return real_->service_configuration();
  }
  Result<std::vector<Binding>> bindings() override { return real_->bindings(); }
  Result<std::vector<Designation>> designations() override { return real_->designations(); }
  Result<std::vector<Activation>> activations() override { return real_->activations(); }
  Result<std::vector<NodeEntry>> nodes() override { return real_->nodes(); }
  Result<> for_each_call_entry(const std::function<void(const CallEntry&)>& visit) override {
    return real_->for_each_call_entry(visit);
  }
  Result<> for_each_audit_entry(const std::function<void(const AuditEntry&)>& visit) override {
    return real_->for_each_audit_entry(visit);
  }
  Result<std::optional<std::string>> find_profiles(const ProfileQuery& query,
                                                   const ProfileVisitor& visit) override {
    return real_->find_profiles(query, visit);
  }
  Result<RecordPage<CallEntry>> find_calls(const CallQuery& query) override {
    return real_->find_calls(query);
  }
  Result<RecordPage<AuditEntry>> find_audit_entries(const AuditQuery& query) override {
    return real_->find_audit_entries(query);
  }

  bool shared = false;
  std::atomic<bool> stopped = false;
  std::atomic<bool> hung = false;
  std::atomic<bool> hanging = false;
  std::atomic<std::size_t> pages_read = 0;
  std::vector<std::size_t> batch_sizes;

 private:
  static bool is_poison(const Change& change) {
    if (const auto* calls = std::get_if<AddCallEntries>(&change))
      return std::ranges::any_of(calls->entries, [](const CallEntry& one) { return one.id == "poison"; });
    const auto* put = std::get_if<PutProfile>(&change);
    return put != nullptr && put->xml == "poison";
  }

  std::unique_ptr<Store> real_ = test::opened("sqlite::memory:");
  bool for_now_ = false;
  std::mutex mutex_;
  std::deque<News> pages_;
};

}  // namespace mcptt::db::troubled
