#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// PIDF with the functional alias extension (TS 24.379 9A.3.1).
namespace mcptt::bodies {

enum class AliasState : std::uint8_t { activating, activated, deactivating, take_over_possible };

struct AliasEntry {
  FunctionalAlias alias;
  std::optional<AliasState> state;  // in a NOTIFY

  bool operator==(const AliasEntry&) const = default;
};

struct Presence {
  McpttId entity;  // empty when it is no MCPTT ID
  std::string tuple_id;
  std::vector<AliasEntry> aliases;
  bool take_over = false;
  std::string publication_id;      // p-id-fa
  bool about_affiliation = false;  // the same event and type serve group affiliation
  std::vector<McpttId> holders;    // when the entity is an alias: a tuple for each

  bool operator==(const Presence&) const = default;
};

Result<Presence> read_presence(std::string_view xml);
std::string write_presence(const Presence& presence);

}  // namespace mcptt::bodies
