#include "db/change_log.hpp"

#include <algorithm>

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

Result<> renumber(Connection& connection, std::span<const ChangedKeys::Key> changed) {
  Array kinds(text_type);
  Array keys(text_type);
  for (const auto& [key, its_kind] : changed) {
    kinds.add(its_kind);
    keys.add(key);
  }
  return connection.run(
      "WITH counter AS (UPDATE change_counter SET last = last + $3 RETURNING last - $3 AS before) "
      "INSERT INTO change_log (kind, key, number) SELECT kind, key, before + place "
      "FROM counter, unnest($1::text[], $2::text[]) WITH ORDINALITY AS changed (kind, key, place) "
      "ON CONFLICT (kind, key) DO UPDATE SET number = excluded.number",
      {kinds.parameter(), keys.parameter(), static_cast<std::int64_t>(changed.size())});
}

}  // namespace

Result<> log_changes(Connection& connection, std::span<const Change> changes) {
  ChangedKeys changed;
  for (const auto& change : changes) std::visit(changed, change);
  auto& keys = changed.keys;
  if (keys.empty()) return {};
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  for (std::span rest(keys); !rest.empty();) {
    const auto some = rest.first(std::min(rest.size(), keys_per_statement));
    if (auto logged = renumber(connection, some); !logged) return logged;
    rest = rest.subspan(some.size());
  }
  return connection.notify();
}

Result<std::int64_t> last_change(Connection& connection) {
  const auto last = connection.fetch_integer("SELECT last FROM change_counter");
  if (!last) return fail(last);
  if (!*last) return fail("the table change_counter is damaged");
  return **last;
}

}  // namespace mcptt::db::postgres
