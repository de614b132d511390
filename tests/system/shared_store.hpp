#pragma once

#include <set>

#include "db/inline_store.hpp"

namespace mcptt::test {

// One node's view of a database that others share: what PostgreSQL and the store's thread do, on virtual
// time.
class SharedStore final : public db::AsyncStore {
 public:
  // It joins `all`, whose members outlive each other's use.
  SharedStore(db::Store& store, Loop& loop, std::vector<SharedStore*>& all);

  void write(db::Change change, WriteDone done) override;
  void read_profile(McpttId user, ReadDone done) override {
    inline_.read_profile(std::move(user), std::move(done));
  }
  void read_service_configuration(ReadDone done) override {
    inline_.read_service_configuration(std::move(done));
  }
  void aside(db::Aside lane, AsideWork work) override { inline_.aside(lane, std::move(work)); }
  bool is_shared() const override { return true; }
  void follow(const std::function<void(db::News)>& listener) override { listener_ = listener; }
  void hear_news(WriteDone done) override;
  bool is_up() const override { return !seems_down; }
  std::size_t queue_length() const override { return seems_down ? 1 : 0; }
  std::uint64_t failed_writes() const override { return inline_.failed_writes(); }

  // Writes then fail, and wait as they do in an outage.
  void hold_writes() { held_.emplace(); }
  void store_held_writes();

  // News then comes only when the node asks for it, or with the completion of its own write.
  bool lags = false;
  bool seems_down = false;      // only in what it reports
  bool withholds_news = false;  // asking for it fails

 private:
  void note(const db::Change& change);
  void tell();

  db::Store& store_;
  Loop& loop_;
  std::vector<SharedStore*>& all_;
  db::InlineStore inline_;
  std::optional<std::vector<db::Change>> held_;
  std::function<void(db::News)> listener_;
  std::set<McpttId> profiles_;
  std::set<McpttId> devices_;
  bool nodes_ = false;
  bool service_ = false;
};

}  // namespace mcptt::test
