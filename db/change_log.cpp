#include "db/change_log.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::db::postgres {
namespace {

// A statement must end well within the connection's patience.
constexpr std::size_t keys_per_statement = 5000;

struct ChangedKeys {
  using Key =
      std::pair<std::string_view, std::string_view>;  // the user first, so that a user's rows are adjacent

  void profile_of(const McpttId& user) { keys.emplace_back(user.str(), kind::profile); }
  void devices_of(const McpttId& user) { keys.emplace_back(user.str(), kind::devices); }

  void operator()(const PutProfile& put) { profile_of(put.user); }
  void operator()(const DeleteProfile& gone) {
    profile_of(gone.user);
    devices_of(gone.user);
  }
  void operator()(const PutDesignation& put) { profile_of(put.user); }
  void operator()(const DeleteDesignation& gone) { profile_of(gone.user); }
  void operator()(const PutBinding& put) { devices_of(put.binding.user); }
  void operator()(const DeleteBinding& gone) { devices_of(gone.user); }
  void operator()(const DeleteBindings& gone) { devices_of(gone.user); }
  void operator()(const MoveBindings& move) { devices_of(move.user); }
  void operator()(const PutActivations& put) { devices_of(put.user); }
  void operator()(const DeleteActivation& gone) { devices_of(gone.user); }
  void operator()(const PutServiceConfiguration& /*put*/) { keys.emplace_back("", kind::service); }
  void operator()(const PutNode& /*put*/) { keys.emplace_back("", kind::nodes); }
  void operator()(const DeleteNode& /*gone*/) { keys.emplace_back("", kind::nodes); }
  void operator()(const AddCallEntries& /*no news*/) {}
  void operator()(const AddAuditEntry& /*no news*/) {}
  void operator()(const PruneRecords& /*no news*/) {}

  std::vector<Key> keys;
};

using KeyStatement = std::function<Result<>(sql::Blob kinds, sql::Blob keys, std::int64_t count)>;

Result<> in_statements(std::span<const ChangedKeys::Key> changed, const KeyStatement& run) {
  while (!changed.empty()) {
    const auto some = changed.first(std::min(changed.size(), keys_per_statement));
    Array kinds(text_type);
    Array keys(text_type);
    for (const auto& [key, its_kind] : some) {
      kinds.add(its_kind);
      keys.add(key);
    }
    if (auto done = run(kinds.parameter(), keys.parameter(), std::ssize(some)); !done) return done;
    changed = changed.subspan(some.size());
  }
  return {};
}

// Waiting for an import would hold up the log-ins that this node has to store.
Result<> keep_imports_out(Connection& connection) {
  const auto free =
      connection.fetch_integer("SELECT pg_try_advisory_xact_lock_shared(1835233396, 2)::int::bigint");
  if (!free) return fail(free);
  return *free == 1 ? Result<>() : fail("an import is being stored; try again when it has ended");
}

}  // namespace

Result<> log_changes(Connection& connection, std::span<const Change> changes) {
  ChangedKeys changed;
  for (const auto& change : changes) std::visit(changed, change);
  auto& keys = changed.keys;
  if (keys.empty()) return {};
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  const auto is_document = [](const auto& key) {
    return key.second == kind::profile || key.second == kind::service;
  };
  const auto renumber = [&](sql::Blob kinds, sql::Blob names, std::int64_t count) {
    return connection.run(
        "WITH counter AS (UPDATE change_counter SET last = last + $3 RETURNING last - $3 AS before) "
        "INSERT INTO change_log (kind, key, number) SELECT kind, key, before + place "
        "FROM counter, unnest($1::text[], $2::text[]) WITH ORDINALITY AS changed (kind, key, place) "
        "ON CONFLICT (kind, key) DO UPDATE SET number = excluded.number",
        {kinds, names, count});
  };
  return (std::ranges::any_of(keys, is_document) ? keep_imports_out(connection) : Result<>())
      .and_then([&] { return in_statements(keys, renumber); })
      .and_then([&] { return connection.notify(); });
}

Result<> lock_for_import(Connection& connection) {
  return keep_imports_out(connection).and_then([&] {
    return connection.run("SELECT pg_advisory_xact_lock(1835233396, 2)");
  });
}

// Its numbers lie so far ahead that others can go on counting meanwhile. Then the counter leaps past them.
Result<> log_import(Connection& connection, const Import& import) {
  constexpr std::int64_t head_start = 1'000'000'000;
  if (import.documents.empty()) return {};
  const auto now = last_change(connection);
  if (!now) return fail(now);
  std::vector<ChangedKeys::Key> keys;
  keys.reserve(import.documents.size());
  for (const auto& document : import.documents)
    keys.emplace_back(document.user.str(), document.user.empty() ? kind::service : kind::profile);
  std::int64_t last = *now + head_start;
  const auto number = [&](sql::Blob kinds, sql::Blob names, std::int64_t count) {
    return connection.run(
        "INSERT INTO change_log (kind, key, number) SELECT kind, key, $3 + place "
        "FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS changed (kind, key, place) "
        "ON CONFLICT (kind, key) DO UPDATE SET number = excluded.number",
        {kinds, names, std::exchange(last, last + count)});
  };
  return in_statements(keys, number)
      .and_then([&] { return connection.run("UPDATE change_counter SET last = $1", {last}); })
      .and_then([&] { return connection.notify(); });
}

Result<std::int64_t> last_change(Connection& connection) {
  const auto last = connection.fetch_integer("SELECT last FROM change_counter");
  if (!last) return fail(last);
  if (!*last) return fail("the table change_counter is damaged");
  return **last;
}

}  // namespace mcptt::db::postgres
