#include <future>
#include <mutex>
#include <stdexcept>

#include "db/inline_store.hpp"
#include "db/store_thread.hpp"
#include "tests/db/records.hpp"

namespace mcptt::db {
namespace {

using namespace test;
using Lines = std::vector<std::string>;

// A loop that only takes posts, from any thread.
class Mailbox final : public Loop {
 public:
  void post(std::function<void()> task) override {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
  }

  void run() {
    std::unique_lock lock(mutex_);
    const auto tasks = std::exchange(tasks_, {});
    lock.unlock();
    for (const auto& task : tasks) task();
  }

 private:
  [[noreturn]] static void unused() { throw std::logic_error("a store only posts"); }
  Clock& clock() override { unused(); }
  Random& random() override { unused(); }
  Result<std::unique_ptr<UdpSocket>> open_udp(const Address&, UdpSocket::Receiver, std::size_t) override {
    unused();
  }
  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address&, TcpListener::Acceptor) override {
    unused();
  }
  std::unique_ptr<TcpConnection> connect_tcp(const Host&, const Address&) override { unused(); }

  std::mutex mutex_;
  std::vector<std::function<void()>> tasks_;
};

// A real store, with something that happens before each transaction.
class TroubledStore final : public Store {
 public:
  Result<std::uint64_t> count_start() override { return fail("not asked of this store"); }
  Result<> apply(std::span<const Change> changes) override {
    batch_sizes.push_back(changes.size());
    return before_write().and_then([&] { return real_->apply(changes); });
  }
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
  bool failed_for_now() const override { return false; }

  std::function<Result<>()> before_write = [] { return Result<>(); };
  std::vector<std::size_t> batch_sizes;

 private:
  std::unique_ptr<Store> real_ = opened("sqlite::memory:");
};

class AsynchronousStore : public testing::Test {
 protected:
  void put(const std::string& xml) {
    async->write(PutProfile{alice, xml}, [this, xml](const Result<>& outcome) {
      completed.push_back(outcome ? "put " + xml : outcome.error().message);
    });
  }

  AsyncStore::ReadDone note_read() {
    return [this](const Result<std::optional<std::string>>& xml) {
      completed.push_back(xml ? "read " + xml->value_or("nothing") : xml.error().message);
    };
  }

  const Lines& drain() {
    async.reset();
    loop.run();
    return completed;
  }

  Mailbox loop;
  TroubledStore store;
  Lines completed;
  std::unique_ptr<AsyncStore> async;
};

class EitherStore : public AsynchronousStore, public testing::WithParamInterface<std::string> {
 protected:
  EitherStore() {
    async =
        GetParam() == "Thread" ? start_store_thread(store, loop) : std::make_unique<InlineStore>(store, loop);
  }
};

INSTANTIATE_TEST_SUITE_P(Stores, EitherStore, testing::Values("Thread", "Inline"),
                         [](const auto& kind) { return kind.param; });

TEST_P(EitherStore, CompletesOnTheLoopInOrderAndReadsSeeOnlyEarlierWrites) {
  async->read_profile(alice, note_read());
  put("1");
  async->read_profile(alice, note_read());
  put("2");
  async->write(PutServiceConfiguration{"3"}, {});
  async->read_service_configuration(note_read());
  async.reset();
  EXPECT_TRUE(completed.empty());
  EXPECT_EQ(drain(), (Lines{"read nothing", "put 1", "read 1", "put 2", "read 3"}));
}

TEST_P(EitherStore, AFailedWriteIsReportedAndCounted) {
  store.before_write = [] { return fail("disk full"); };
  put("1");
  async->write(DeleteProfile{bob}, {});
  async->read_profile(alice, note_read());
  while (completed.size() < 2) loop.run();
  EXPECT_EQ(completed, (Lines{"disk full", "read nothing"}));
  EXPECT_EQ(async->failed_writes(), 2U);
  EXPECT_EQ(async->queue_length(), 0U);
}

// The store hangs in its first transaction until it is released. The queue has four places.
class HungStore : public AsynchronousStore {
 protected:
  HungStore() {
    store.before_write = [this]() -> Result<> {
      if (store.batch_sizes.size() > 1) return {};
      entered.set_value();
      release.get_future().wait();
      return {};
    };
    async = start_store_thread(store, loop, 4);
    put("first");
    entered.get_future().wait();
  }

  std::promise<void> entered;
  std::promise<void> release;
};

TEST_F(HungStore, WritesQueueWithoutWaitingAndShareOneTransaction) {
  for (const char* xml : {"1", "2", "3"}) put(xml);
  loop.run();
  EXPECT_TRUE(completed.empty());
  EXPECT_EQ(async->queue_length(), 4U);

  release.set_value();
  EXPECT_EQ(drain(), (Lines{"put first", "put 1", "put 2", "put 3"}));
  EXPECT_EQ(store.batch_sizes, (std::vector<std::size_t>{1, 3}));
}

TEST_F(HungStore, AFullQueueFailsAtOnceAndKeepsWhatItHolds) {
  for (const char* xml : {"1", "2", "3", "too many"}) put(xml);
  async->read_profile(alice, note_read());
  EXPECT_TRUE(completed.empty());
  loop.run();
  EXPECT_EQ(completed, Lines(2, "the database is not keeping up: its queue is full"));
  EXPECT_EQ(async->failed_writes(), 1U);
  EXPECT_EQ(async->queue_length(), 4U);

  release.set_value();
  drain();
  EXPECT_EQ(store.profile(alice).value(), "3");
}

}  // namespace
}  // namespace mcptt::db
