#pragma once

#include "db/async_store.hpp"
#include "db/store.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::db {

// For the simulation, which has one thread: does the work at once and posts the completion. It tries nothing
// twice. News is read before each completion and at each hear_news(), so the simulation calls that to spread
// it.
class InlineStore final : public AsyncStore {
 public:
  InlineStore(Store& store, Loop& loop) : store_(store), loop_(loop) {}

  void write(Change change, WriteDone done) override;
  void commit(Change change, AuditEntry audit, WriteDone done,
              const std::function<void()>& stored_late) override;
  void read_profile(McpttId user, ReadDone done) override;
  void read_service_configuration(ReadDone done) override;
  void aside(Aside lane, AsideWork work) override;
  bool is_shared() const override { return store_.is_shared(); }
  void follow(const std::function<void(News)>& listener) override;
  void hear_news(WriteDone done) override;
  std::size_t queue_length() const override { return 0; }
  std::uint64_t failed_writes() const override { return failed_writes_; }

 private:
  Result<> apply(std::span<const Change> changes);
  void post_news();

  Store& store_;
  Loop& loop_;
  std::function<void(News)> listener_;
  std::uint64_t failed_writes_ = 0;
};

}  // namespace mcptt::db
