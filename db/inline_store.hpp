#pragma once

#include "db/async_store.hpp"
#include "db/store.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::db {

// For the simulation, which has one thread: does the work at once and posts the completion.
class InlineStore final : public AsyncStore {
 public:
  InlineStore(Store& store, Loop& loop) : store_(store), loop_(loop) {}

  void write(Change change, WriteDone done) override;
  void read_profile(McpttId user, ReadDone done) override;
  void read_service_configuration(ReadDone done) override;
  void catch_up(std::function<void()> done) override { loop_.post(std::move(done)); }
  std::size_t queue_length() const override { return 0; }
  std::uint64_t failed_writes() const override { return failed_writes_; }

 private:
  Store& store_;
  Loop& loop_;
  std::uint64_t failed_writes_ = 0;
};

}  // namespace mcptt::db
