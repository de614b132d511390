#include "db/import_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "db/columns.hpp"
#include "db/record_rows.hpp"
#include "db/sql_changes.hpp"

namespace mcptt::db::sql {
namespace {

// A statement for each would wait for PostgreSQL each time.
constexpr std::size_t profiles_per_read = 100;

std::string select_of_profiles() {
  std::string select = "SELECT mcptt_id, xml FROM profiles WHERE mcptt_id IN ($1";
  for (std::size_t i = 2; i <= profiles_per_read; ++i) select += fmt::format(", ${}", i);
  return select += ')';
}

Result<> check_unedited(Connection& connection, std::span<const Import::Document> documents) {
  std::vector<McpttId> users;
  users.reserve(documents.size());
  for (const auto& document : documents) users.push_back(document.user);
  std::map<McpttId, Fingerprint> stored;
  auto read = read_profiles(connection, users,
                            [&](const McpttId& user, auto xml) { stored[user] = fingerprint(xml); });
  if (read && std::ranges::any_of(users, &McpttId::empty)) {
    read = connection.fetch("SELECT xml FROM service_configuration").map([&](const auto& xml) {
      if (xml) stored[McpttId()] = fingerprint(*xml);
    });
  }
  if (!read) return read;
  for (const auto& [user, xml, replaces, description] : documents) {
    if (stored[user] == replaces) continue;
    return fail(fmt::format("{} has been edited since the import read it",
                            user.empty() ? "the service configuration" : "the profile of " + user.str()));
  }
  return {};
}

Result<> put_imported(Connection& connection, const Import::Document& document, Import& import) {
  const bool is_profile = !document.user.empty();
  AuditEntry audit = import.audit;
  audit.id += fmt::format("-{:07}", ++import.stored);
  audit.action = is_profile ? "profile_stored" : "service_config_stored";
  audit.subject = document.user.str();
  audit.detail = fmt::format("{} import={}", document.description, import.audit.subject);
  return make_change(connection, is_profile ? Change(PutProfile{document.user, document.xml})
                                            : Change(PutServiceConfiguration{document.xml}))
      .and_then([&] { return add_audit_entry(connection, audit); });
}

}  // namespace

Result<> read_profiles(Connection& connection, std::span<const McpttId> users,
                       const Store::ProfileVisitor& visit) {
  static const std::string select = select_of_profiles();
  while (!users.empty()) {
    const auto some = users.first(std::min(users.size(), profiles_per_read));
    std::array<Parameter, profiles_per_read> keys;
    for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = std::string_view(some[i % some.size()].str());
    auto read = connection.execute(select, keys, [&](const Row& row) -> Result<> {
      McpttId user;
      if (!read_identity(row, 0, user)) return damaged_row("profiles", row);
      visit(user, row.bytes(1));
      return {};
    });
    if (!read) return read;
    users = users.subspan(some.size());
  }
  return {};
}

Result<> make_import(Connection& connection, Import& import) {
  import.stored = 0;
  for (std::span<const Import::Document> rest(import.documents); !rest.empty();) {
    const auto some = rest.first(std::min(rest.size(), profiles_per_read));
    auto made = check_unedited(connection, some);
    for (const auto& document : some) {
      if (made) made = put_imported(connection, document, import);
    }
    if (!made) return made;
    rest = rest.subspan(some.size());
  }
  return add_audit_entry(connection, import.audit);
}

}  // namespace mcptt::db::sql
