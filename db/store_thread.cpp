#include "db/store_thread.hpp"

#include <pthread.h>

#include <thread>

#include "db/aside_thread.hpp"
#include "db/store_desk.hpp"

namespace mcptt::db {
namespace {

class StoreThread final : public AsyncStore {
 public:
  StoreThread(Store& store, Loop& loop, Log& log, std::size_t capacity)
      : shared_(store.is_shared()),
        loop_(loop),
        another_(store.another()),
        desk_(std::make_shared<StoreDesk>(loop, log, capacity)),
        worker_(store, desk_->queue(), log,
                [this, &loop](Report report) {
                  loop.post([desk = desk_, report = std::move(report)]() mutable {
                    desk->take(std::move(report));
                  });
                }),
        watch_(loop.clock()),
        thread_([this] {
          pthread_setname_np(pthread_self(), "store");
          worker_.run();
        }) {
    watch();
  }

  ~StoreThread() override {
    asides_.clear();
    desk_->stop();
    thread_.join();
  }

  void write(Change change, WriteDone done) override {
    const bool records =
        std::holds_alternative<AddCallEntries>(change) || std::holds_alternative<PruneRecords>(change);
    Request request{.kind = records ? Request::Kind::records : Request::Kind::write};
    request.changes.push_back(std::move(change));
    request.places = std::max<std::size_t>(call_records_in(request), 1);
    desk_->submit(std::move(request), without_document(std::move(done)));
  }

  void commit(Change change, AuditEntry audit, WriteDone done,
              const std::function<void()>& stored_late) override {
    Request request{.kind = Request::Kind::commit};
    request.changes.push_back(std::move(change));
    request.changes.emplace_back(AddAuditEntry{std::move(audit)});
    desk_->submit(std::move(request), without_document(std::move(done)), stored_late);
  }

  void read_profile(McpttId user, ReadDone done) override {
    const auto fetch = [user = std::move(user)](Store& store) { return store.profile(user); };
    desk_->submit({.kind = Request::Kind::read, .fetch = fetch}, std::move(done));
  }

  void read_service_configuration(ReadDone done) override {
    desk_->submit({.kind = Request::Kind::read, .fetch = &Store::service_configuration}, std::move(done));
  }

  void aside(Aside lane, AsideWork work) override {
    if (!another_) return on_own_thread(std::move(work));
    if (const auto& fault = desk_->fault())
      return loop_.post([work = std::move(work), error = *fault] { work(tl::unexpected(error)); });
    asides_.try_emplace(lane, lane, another_).first->second.add(std::move(work));
  }

  void begin_import(AsideWork work) override {
    if (shared_) return aside(Aside::bulk, std::move(work));
    const auto fetch = [work](Store& store) -> Document {
      work(&store);
      return std::optional<std::string>();
    };
    if (auto begun = desk_->begin_import({.kind = Request::Kind::read, .fetch = fetch}); !begun)
      loop_.post([work = std::move(work), begun = std::move(begun)] { work(fail(begun)); });
  }

  void end_import() override { desk_->end_import(); }

  bool is_shared() const override { return shared_; }

  void follow(const std::function<void(News)>& listener) override {
    if (shared_) desk_->follow(listener);
  }

  void hear_news(WriteDone done) override {
    desk_->submit({.kind = Request::Kind::catch_up}, without_document(std::move(done)));
  }

  bool is_up() const override { return desk_->is_up(); }
  std::size_t queue_length() const override { return desk_->unfinished(); }
  std::uint64_t failed_writes() const override { return desk_->queue().counts().failed_writes; }
  std::uint64_t lost_call_records() const override { return desk_->queue().counts().lost_records; }

 private:
  static StoreDesk::Done without_document(WriteDone done) {
    if (!done) return nullptr;
    return [done = std::move(done)](const Document& outcome) { done(outcome ? Result<>() : fail(outcome)); };
  }

  // A database in memory has only one connection. The desk may give up work that the thread has begun.
  void on_own_thread(AsideWork work) {
    const auto once = [work = std::move(work),
                       begun = std::make_shared<std::atomic_flag>()](Result<Store*> store) {
      if (!begun->test_and_set()) work(std::move(store));
    };
    const auto fetch = [once](Store& store) -> Document {
      once(&store);
      return std::optional<std::string>();
    };
    desk_->submit({.kind = Request::Kind::read, .fetch = fetch}, [once](const Document& outcome) {
      if (!outcome) once(fail(outcome));
    });
  }

  void watch() {
    watch_.start(StoreDesk::tick_interval, [this] {
      watch();
      desk_->tick(worker_.current_use());
    });
  }

  const bool shared_;
  Loop& loop_;
  const Store::Opener another_;
  std::map<Aside, AsideThread> asides_;
  const std::shared_ptr<StoreDesk> desk_;  // reports that have been posted may outlast this
  StoreWorker worker_;
  Timer watch_;
  std::thread thread_;  // last, since it uses all the rest
};

class NoLog final : public Log {
 public:
  void write(Severity /*severity*/, const LogLine& /*line*/) override {}
};

}  // namespace

std::unique_ptr<AsyncStore> start_store_thread(Store& store, Loop& loop, std::size_t capacity, Log* log) {
  static NoLog no_log;
  return std::make_unique<StoreThread>(store, loop, log != nullptr ? *log : no_log, capacity);
}

}  // namespace mcptt::db
