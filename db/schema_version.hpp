#pragma once

#include <fmt/core.h>

#include "db/sql.hpp"

namespace mcptt::db::sql {

// From the table mcpttd_schema, which must exist. Fails unless it is from 1 to `newest`.
inline Result<std::size_t> known_version(Connection& connection, std::size_t newest) {
  const auto stored = connection.fetch_integer("SELECT version FROM mcpttd_schema");
  if (!stored) return fail(stored);
  if (stored->value_or(0) <= 0) return fail("it is damaged: its schema version is missing");
  const auto version = static_cast<std::size_t>(**stored);
  if (version > newest)
    return fail(fmt::format("it has schema version {}, from a newer mcpttd; this one knows versions up to {}",
                            version, newest));
  return version;
}

// For a reader, which must not migrate. `version` is 0 for an empty database.
inline Result<> require_version(std::size_t version, std::size_t newest) {
  if (version == newest) return {};
  if (version == 0) return fail("it is empty: no mcpttd has used it");
  return fail(
      fmt::format("it has schema version {}, not {}; use the mcpttctl of the release that wrote it, "
                  "or start this mcpttd on it once to upgrade it",
                  version, newest));
}

}  // namespace mcptt::db::sql
