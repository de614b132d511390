#include "db/postgres_connection.hpp"

#include <libpq-fe.h>

#include <algorithm>
#include <array>
#include <boost/endian/conversion.hpp>

#include "db/change.hpp"

namespace mcptt::db::postgres {
namespace {

// Bounds on one exchange, and so on libpq's buffers and on how long the server works without a word.
constexpr std::size_t most_unanswered = 250;
constexpr std::size_t most_unanswered_octets = 1 << 20;

// How soon a caller that waits for news is sent to try the server again.
constexpr Duration reconnection_pause = 200ms;

constexpr std::array<std::string_view, 3> session_setup{
    // Every statement has an index made for it. Left to choose, the planner keeps a scan that suited a table
    // while it was small, or sorts a large one in silence before it sends a row.
    "SELECT set_config(name, value, false) FROM (VALUES "
    "('enable_seqscan', 'off'), ('enable_sort', 'off'), ('jit', 'off'), "
    "('lock_timeout', '1500ms'), ('idle_in_transaction_session_timeout', '5s'), "
    "('tcp_keepalives_idle', '5'), ('tcp_keepalives_interval', '1'), ('tcp_keepalives_count', '5')"
    ") AS settings (name, value)",
    "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = "
    "'off'",
    // Marks the session as a node's. The number is "mcpt" in ASCII.
    "SELECT pg_advisory_lock_shared(1835233396, 1)"};

// The server's own time-outs do not run while it waits for the rest of a pipeline, so a node that hangs there
// would keep its locks for ever.
constexpr std::string_view end_stalled_writers =
    "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity "
    "WHERE datname = current_database() AND usename = current_user AND backend_xid IS NOT NULL "
    "AND wait_event_type = 'Client' AND state_change < clock_timestamp() - interval '1 second' "
    "AND pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND classid = 1835233396 AND objid = "
    "1)";

class Row final : public sql::Row {
 public:
  Row(const PGresult* answer, int index) : answer_(answer), index_(index) {}

  bool is_null(int column) const override { return PQgetisnull(answer_, index_, column) == 1; }

  std::optional<std::int64_t> integer(int column) const override {
    if (PQftype(answer_, column) != bigint_type || is_null(column)) return std::nullopt;
    return boost::endian::load_big_s64(reinterpret_cast<const unsigned char*>(bytes(column).data()));
  }

  std::string_view bytes(int column) const override {
    return {PQgetvalue(answer_, index_, column),
            static_cast<std::size_t>(PQgetlength(answer_, index_, column))};
  }

 private:
  const PGresult* answer_;
  int index_;
};

// By the class of the SQLSTATE: cardinality, data, constraint, size limit, or an exception from a trigger.
bool blames_the_request(std::string_view state) {
  constexpr std::array<std::string_view, 5> classes{"21", "22", "23", "54", "P0"};
  return std::ranges::count(classes, state.substr(0, 2)) > 0;
}

}  // namespace

Result<> Connection::execute(std::string_view text, sql::Parameters parameters, const RowVisitor& visit) {
  if (auto sent = make_ready().and_then([&] { return send(text, parameters); }); !sent) return sent;
  const bool may_wait = in_transaction_ && !visit && unanswered_ < most_unanswered &&
                        unanswered_octets_ < most_unanswered_octets;
  return may_wait ? Result<>() : collect(visit);
}

Result<> Connection::transaction(const Work& work) {
  const auto attempt = [&] {
    // COMMIT leaves only once all else is answered. So a transaction that we gave up on either never commits
    // or holds its locks already, and cannot land on top of a later one.
    return between("BEGIN ISOLATION LEVEL READ COMMITTED",
                   [&] { return work().and_then([&] { return collect({}); }); });
  };
  auto outcome = attempt();
  if (outcome || !timed_out_on_lock_) return outcome;
  if (fetch_integer(end_stalled_writers).value_or(0) > 0) return attempt();
  failed_for_now_ = true;
  return outcome;
}

Result<> Connection::snapshot(const Work& reads) {
  return between("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", [&] {
    // A reader is in nobody's way, and may be writing a backup to something slow.
    return run("SET LOCAL idle_in_transaction_session_timeout = 0").and_then(reads);
  });
}

void Connection::await_notification(int interrupt, Duration longest) {
  if (link_ && !link_->take_input()) drop();
  if (!link_) return await_readable(interrupt, -1, std::min(longest, reconnection_pause));
  notified_ |= link_->take_notifications();
  if (!notified_) await_readable(interrupt, PQsocket(link_->handle()), longest);
}

void Connection::forget_notifications() {
  if (link_ && link_->take_input())
    link_->take_notifications();
  else
    drop();
  notified_ = false;
}

Result<> Connection::make_ready() {
  if (in_transaction_) return link_ ? Result<>() : fail("the transaction has failed already");
  failed_for_now_ = timed_out_on_lock_ = false;
  if (link_ && link_->take_input()) return {};
  drop();
  auto link = Link::connect(url_);
  if (!link) return lost(link.error().message);
  link_ = std::move(*link);
  notified_ = true;
  for (const auto statement : session_setup) {
    if (auto sent = send(statement, {}); !sent) return sent;
  }
  const auto listening = hearing_ == Hearing::listens ? send("LISTEN mcpttd", {}) : Result<>();
  return listening.and_then([&] { return collect({}); });
}

Result<> Connection::between(std::string_view begin, const Work& work) {
  if (in_transaction_) return fail("a transaction is open already");
  if (auto ready = make_ready(); !ready) return ready;
  in_transaction_ = true;
  auto outcome = run(begin).and_then(work).and_then([&] { return run("COMMIT"); });
  if (outcome) outcome = collect({});
  const bool undone = !outcome && is_conflict(outcome.error()) && run("ROLLBACK") && collect({});
  in_transaction_ = false;
  if (!outcome && !undone) drop();
  return outcome;
}

Result<> Connection::send(std::string_view text, sql::Parameters parameters) {
  auto* handle = link_->handle();
  const int count = static_cast<int>(parameters.size());
  arguments_.assign(parameters);
  auto& name = prepared_[text];
  if (name.empty()) {
    name = std::to_string(prepared_.size());
    if (PQsendPrepare(handle, name.c_str(), std::string(text).c_str(), count, arguments_.types.data()) == 0)
      return lost(link_->last_error());
    ++unanswered_;
  }
  if (PQsendQueryPrepared(handle, name.c_str(), count, arguments_.values.data(), arguments_.lengths.data(),
                          arguments_.formats.data(), 1) == 0)
    return lost(link_->last_error());
  ++unanswered_;
  unanswered_octets_ += arguments_.octets;
  return {};
}

Result<> Connection::collect(const RowVisitor& visit_last) {
  if (!link_) return fail("the transaction has failed already");
  if (unanswered_ == 0) return {};
  if (PQpipelineSync(link_->handle()) == 0) return lost(link_->last_error());
  const RowVisitor nobody;
  for (; unanswered_ > 0; --unanswered_) {
    if (auto one = collect_one(unanswered_ == 1 ? visit_last : nobody); !one) return one;
  }
  unanswered_octets_ = 0;
  const auto end = link_->next_answer(patience_);
  if (!end) return lost(end.error().message);
  if (PQresultStatus(end->get()) != PGRES_PIPELINE_SYNC) return refused(end->get());
  notified_ |= link_->take_notifications();
  return {};
}

Result<> Connection::collect_one(const RowVisitor& visit) {
  if (visit) PQsetSingleRowMode(link_->handle());
  for (;;) {
    const auto answer = link_->next_answer(patience_);
    if (!answer) return lost(answer.error().message);
    if (!*answer) return {};
    const auto status = PQresultStatus(answer->get());
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK && status != PGRES_SINGLE_TUPLE)
      return refused(answer->get());
    for (int index = 0; visit && index < PQntuples(answer->get()); ++index) {
      if (auto visited = visit(Row(answer->get(), index)); !visited) {
        drop();
        return visited;
      }
    }
  }
}

// The error's detail is left out, since it may quote a row.
tl::unexpected<Error> Connection::refused(const pg_result* answer) {
  const char* state = PQresultErrorField(answer, PG_DIAG_SQLSTATE);
  const char* message = PQresultErrorField(answer, PG_DIAG_MESSAGE_PRIMARY);
  if (state == nullptr || message == nullptr) return lost(link_->last_error());
  failed_for_now_ = !blames_the_request(state);
  timed_out_on_lock_ = state == std::string_view("55P03");
  drop();
  return fail(message);
}

tl::unexpected<Error> Connection::lost(std::string why) {
  failed_for_now_ = true;
  drop();
  return fail(std::move(why));
}

void Connection::drop() {
  link_.reset();
  prepared_.clear();
  unanswered_ = unanswered_octets_ = 0;
}

}  // namespace mcptt::db::postgres
