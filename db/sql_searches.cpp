#include <array>

#include "db/columns.hpp"
#include "db/record_rows.hpp"
#include "db/sql_store.hpp"
#include "stack/base/text.hpp"

namespace mcptt::db::sql {
namespace {

// A table in the order of one of its indexes. No filter has an index, so a step reads all its rows.
template <class Place>
struct Walk {
  using Visit = std::function<Result<>(const Row&, Place)>;

  // Visits the last row of the step that follows `from`, unless fewer than a step's rows are left.
  std::function<Result<>(const Place& from, const Visit&)> find_edge;
  // Visits up to `count` matches after `from`, as far as `edge` or else to the end.
  std::function<Result<>(const Place& from, const std::optional<Place>& edge, std::size_t count,
                         const Visit&)>
      find_matches;
  Connection::RowVisitor take;
  std::size_t rows_at_once = SIZE_MAX;
  std::function<bool()> has_enough = [] { return false; };

  // Gives the place at which to go on, or nothing at the end.
  Result<std::optional<Place>> run(Place from, const SearchLimits& limits) const {
    const auto deadline = std::chrono::steady_clock::now() + limits.time;
    std::size_t found = 0;  // one more than the page holds shows that there is another page
    do {
      std::optional<Place> edge;
      const auto note_edge = [&](const Row& /*row*/, Place place) -> Result<> {
        edge = std::move(place);
        return {};
      };
      if (const auto looked = find_edge(from, note_edge); !looked) return fail(looked);

      const std::size_t before = found;
      const std::size_t count = std::min(limits.most + 1 - found, rows_at_once);
      const auto add = [&](const Row& row, Place place) -> Result<> {
        if (++found > limits.most) return {};
        from = std::move(place);
        return take(row);
      };
      if (const auto read = find_matches(Place(from), edge, count, add); !read) return fail(read);
      if (found - before == count) continue;
      if (!edge) return std::optional<Place>();
      from = std::move(*edge);
    } while (found <= limits.most && !has_enough() && std::chrono::steady_clock::now() < deadline);
    return std::optional(std::move(from));
  }
};

struct RecordStatements {
  // The filters' parameters begin at $6.
  RecordStatements(const std::string& its_table, const std::string& time, std::string_view columns,
                   std::string_view filters)
      : table(its_table), place_column(static_cast<int>(std::ranges::count(columns, ',')) + 1) {
    const std::string place = time + ", number";
    const std::string rest = " FROM " + table + " WHERE (" + place + ") < ($1, $2) AND ";
    const std::string order = " ORDER BY " + table + "." + time + " DESC, number DESC LIMIT ";
    edge = "SELECT " + place + rest + time + " >= $3" + order + "1 OFFSET $4";
    matches = "SELECT " + std::string(columns) + ", " + place + rest + "(" + place + ") >= ($3, $4) AND " +
              std::string(filters) + order + "$5";
  }

  std::string table;
  int place_column;
  std::string edge;
  std::string matches;
};

Connection::RowVisitor with_record_place(int column, const Walk<RecordPlace>::Visit& visit) {
  return [column, &visit](const Row& row) {
    return visit(row, {row.integer(column).value_or(0), row.integer(column + 1).value_or(0)});
  };
}

RecordPlace first_place_at(WallTime time) {
  return {std::get<std::int64_t>(time_parameter(time)), INT64_MIN};
}

template <class Entry>
Result<RecordPage<Entry>> find_records(Connection& connection, const RecordStatements& statements,
                                       const RecordRange& range, Parameters filters,
                                       bool (*read_entry)(const Row&, Entry&)) {
  using Visit = Walk<RecordPlace>::Visit;
  const RecordPlace end = range.since ? first_place_at(*range.since) : RecordPlace{INT64_MIN, INT64_MIN};
  RecordPage<Entry> page;
  Walk<RecordPlace> walk;
  walk.find_edge = [&](const RecordPlace& from, const Visit& visit) {
    return connection.run(
        statements.edge,
        {from.microseconds, from.number, end.microseconds, count_parameter(range.limits.step - 1)},
        with_record_place(0, visit));
  };
  walk.find_matches = [&](const RecordPlace& from, const std::optional<RecordPlace>& edge, std::size_t count,
                          const Visit& visit) {
    const RecordPlace to = edge.value_or(end);
    std::vector<Parameter> all{from.microseconds, from.number, to.microseconds, to.number,
                               count_parameter(count)};
    all.insert(all.end(), filters.begin(), filters.end());
    return connection.execute(statements.matches, all, with_record_place(statements.place_column, visit));
  };
  walk.take = [&](const Row& row) {
    return read_entry(row, page.entries.emplace_back()) ? Result<>() : damaged_row(statements.table, row);
  };
  const auto next =
      walk.run(range.until ? std::min(range.after, first_place_at(*range.until)) : range.after, range.limits);
  if (!next) return fail(next);
  page.next = *next;
  return page;
}

}  // namespace

Result<std::optional<std::string>> SqlStore::find_profiles(const ProfileQuery& query,
                                                           const ProfileVisitor& visit) {
  using Visit = Walk<std::string>::Visit;
  static constexpr std::size_t most_octets = std::size_t{16} << 20U;
  static constexpr std::string_view after_every_id = "~";
  const auto with_id = [](const Visit& found) {
    return [&found](const Row& row) { return found(row, std::string(row.bytes(0))); };
  };
  const std::string text = to_lower(query.text);
  std::size_t octets = 0;
  Walk<std::string> walk{.rows_at_once = 64, .has_enough = [&] { return octets > most_octets; }};
  walk.find_edge = [&](const std::string& from, const Visit& found) {
    return connection_->run(
        "SELECT mcptt_id FROM profiles WHERE mcptt_id > $1 ORDER BY mcptt_id LIMIT 1 OFFSET $2",
        {from, count_parameter(query.limits.step - 1)}, with_id(found));
  };
  walk.find_matches = [&](const std::string& from, const std::optional<std::string>& edge, std::size_t count,
                          const Visit& found) {
    // Unlike LIKE, replace() gives no character a meaning.
    return connection_->run(
        "SELECT mcptt_id, xml FROM profiles WHERE mcptt_id > $1 AND mcptt_id <= $2 "
        "AND ($3 = '' OR length(replace(lower(mcptt_id), $3, '')) < length(mcptt_id)) "
        "ORDER BY mcptt_id LIMIT $4",
        {from, edge ? std::string_view(*edge) : after_every_id, text, count_parameter(count)},
        with_id(found));
  };
  walk.take = [&](const Row& row) -> Result<> {
    McpttId user;
    if (!read_identity(row, 0, user)) return damaged_row("profiles", row);
    octets += row.bytes(1).size();
    visit(user, row.bytes(1));
    return {};
  };
  return walk.run(query.after, query.limits);
}

Result<RecordPage<CallEntry>> SqlStore::find_calls(const CallQuery& query) {
  static const RecordStatements statements(
      "call_records", "ended", call_columns,
      "($6 = '' OR caller = $6 OR callee = $6) AND ($7 = '' OR caller = $7) AND ($8 = '' OR callee = $8) "
      "AND ($9 = '' OR call_id = $9) AND ($10 = '' OR outcome = $10) AND ($11 = 0 OR warning = $11) "
      "AND ($12 = 0 OR outcome NOT IN ('answered', 'redirected', 'cancelled'))");
  const std::array<Parameter, 7> filters{query.user,
                                         query.caller,
                                         query.callee,
                                         query.call_id,
                                         query.outcome,
                                         std::int64_t{query.warning},
                                         std::int64_t{query.only_failed ? 1 : 0}};
  return find_records(*connection_, statements, query.range, filters, read_call_entry);
}

Result<RecordPage<AuditEntry>> SqlStore::find_audit_entries(const AuditQuery& query) {
  static const RecordStatements statements("audit_records", "time", audit_columns,
                                           "($6 = '' OR subject = $6) AND ($7 = '' OR action = $7)");
  const std::array<Parameter, 2> filters{query.subject, query.action};
  return find_records(*connection_, statements, query.range, filters, read_audit_entry);
}

}  // namespace mcptt::db::sql
