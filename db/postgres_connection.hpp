#pragma once

#include <unordered_map>

#include "db/postgres_link.hpp"
#include "db/postgres_values.hpp"
#include "db/sql.hpp"

namespace mcptt::db::postgres {

// Statements and transactions over a link that is made when one is needed. Any failure but a conflict drops
// the link: that undoes the transaction, and lets the next call find whichever host takes writes by then.
class Connection final : public sql::Connection {
 public:
  static constexpr Duration usual_patience = 2s;

  // Notifications would pile up for a connection that is idle and never reads them.
  enum class Hearing : std::uint8_t { listens, deaf };

  explicit Connection(std::string url, Hearing hearing = Hearing::listens)
      : url_(std::move(url)), hearing_(hearing) {}

  Result<> execute(std::string_view text, sql::Parameters parameters, const RowVisitor& visit) override;
  // `work` runs a second time if a stalled node was in its way.
  Result<> transaction(const Work& work) override;
  Result<> snapshot(const Work& reads) override;
  bool failed_for_now() const override { return failed_for_now_; }

  // How long the server may be silent.
  void set_patience(Duration patience) { patience_ = patience; }

  // Within a transaction: wakes every connection, this one too, once it commits.
  Result<> notify() { return run("NOTIFY mcpttd"); }
  // Returns at once if a notification has come, or may have been missed, since forget_notifications().
  void await_notification(int interrupt, Duration longest);
  void forget_notifications();

 private:
  Result<> make_ready();
  Result<> between(std::string_view begin, const Work& work);
  Result<> send(std::string_view text, sql::Parameters parameters);
  Result<> collect(const RowVisitor& visit_last);
  Result<> collect_one(const RowVisitor& visit);
  tl::unexpected<Error> refused(const pg_result* answer);
  tl::unexpected<Error> lost(std::string why);
  void drop();

  std::string url_;
  Hearing hearing_;
  Duration patience_ = usual_patience;
  std::optional<Link> link_;
  std::unordered_map<std::string_view, std::string> prepared_;  // the names of statements, by their text
  Arguments arguments_;
  std::size_t unanswered_ = 0;
  std::size_t unanswered_octets_ = 0;
  bool in_transaction_ = false;
  bool notified_ = false;
  bool failed_for_now_ = false;
  bool timed_out_on_lock_ = false;
};

}  // namespace mcptt::db::postgres
