#include "db/postgres_store.hpp"

#include <algorithm>

#include "db/change_log.hpp"
#include "db/import_rows.hpp"
#include "db/news_page.hpp"
#include "db/postgres_schema.hpp"
#include "db/record_rows.hpp"
#include "db/sql_changes.hpp"
#include "db/sql_store.hpp"

namespace mcptt::db::postgres {
namespace {

// A statement must end well within the connection's patience.
constexpr std::size_t calls_per_statement = 10'000;

// One statement, with an array for each column.
Result<> insert_calls(Connection& connection, std::span<const CallEntry> entries) {
  static const std::string insert =
      "INSERT INTO call_records (" + std::string(sql::call_columns) +
      ") SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::text[], $6::text[], "
      "$7::text[], $8::text[], $9::text[], $10::text[], $11::bigint[], $12::bigint[], $13::bigint[], "
      "$14::bigint[], $15::text[], $16::bigint[], $17::bigint[], $18::text[], $19::text[]) "
      "ON CONFLICT (id) DO NOTHING";
  auto row = sql::call_row(entries.front());
  std::vector<Array> columns;
  columns.reserve(row.size());
  for (const auto& value : row)
    columns.emplace_back(std::holds_alternative<std::string_view>(value) ? text_type : bigint_type);
  for (const auto& entry : entries) {
    row = sql::call_row(entry);
    for (std::size_t i = 0; i < row.size(); ++i) columns[i].add(row[i]);
  }
  std::ranges::transform(columns, row.begin(), &Array::parameter);
  return connection.execute(insert, row, {});
}

class PostgresStore final : public sql::SqlStore {
 public:
  PostgresStore(std::unique_ptr<Connection> owned, Connection& connection, std::int64_t seen, Opener another)
      : SqlStore(std::move(owned), std::move(another)), server_(connection), seen_(seen) {}

  Result<> apply(std::span<const Change> changes) override {
    return server_.transaction([&] {
      auto made = log_changes(server_, changes);
      for (const auto& change : changes) {
        if (made) made = make(change);
      }
      return made;
    });
  }

  Result<> import(Import& import) override {
    server_.set_patience(30s);  // its commit has much to flush, and nobody waits behind it
    auto stored = server_.transaction([&] {
      return lock_for_import(server_)
          .and_then([&] { return sql::make_import(server_, import); })
          .and_then([&] { return log_import(server_, import); });
    });
    server_.set_patience(Connection::usual_patience);
    return stored;
  }

  bool is_shared() const override { return true; }

  Result<News> news() override {
    behind_ = false;
    server_.forget_notifications();
    const auto last = last_change(server_);
    if (!last) return fail(last);
    // The database has gone back in time, as after a restore. Any key may differ from what we have told.
    if (*last < seen_) seen_ = 0;
    if (*last == seen_) return News{};
    auto page = read_news_page(*this, server_, seen_);
    if (!page) return fail(page);
    seen_ = page->last;
    behind_ = page->news.more;
    return std::move(page->news);
  }

  void await_news(int interrupt, Duration longest) override {
    if (!behind_) server_.await_notification(interrupt, longest);
  }

 private:
  Result<> make(const Change& change) {
    const auto* calls = std::get_if<AddCallEntries>(&change);
    if (calls == nullptr) return sql::make_change(server_, change);
    for (std::span rest(calls->entries); !rest.empty();) {
      const auto some = rest.first(std::min(rest.size(), calls_per_statement));
      if (auto inserted = insert_calls(server_, some); !inserted) return inserted;
      rest = rest.subspan(some.size());
    }
    return {};
  }

  Connection& server_;
  std::int64_t seen_;  // the number of the last change that news() has given
  bool behind_ = false;
};

// The first connection has checked the schema.
Result<std::unique_ptr<Store>> connect_again(const std::string& url) {
  auto owned = std::make_unique<Connection>(url, Connection::Hearing::deaf);
  auto& connection = *owned;
  return std::make_unique<PostgresStore>(std::move(owned), connection, 0, nullptr);
}

}  // namespace

Result<std::unique_ptr<Store>> open(const std::string& url, Schema schema) {
  auto owned = std::make_unique<Connection>(url);
  auto& connection = *owned;
  const auto ready = schema == Schema::upgrade ? prepare_schema(connection) : check_schema(connection);
  const auto last = ready.and_then([&] {
    connection.forget_notifications();
    return last_change(connection);
  });
  if (!last) return fail("cannot use the PostgreSQL database: " + last.error().message);
  return std::make_unique<PostgresStore>(std::move(owned), connection, *last,
                                         [url] { return connect_again(url); });
}

}  // namespace mcptt::db::postgres
