#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"
#include "stack/bodies/location.hpp"

// PIDF with the functional alias extension (TS 24.379 9A.3.1).
namespace mcptt::bodies {

enum class AliasState : std::uint8_t { activating, activated, deactivating, take_over_possible };

struct AliasEntry {
  FunctionalAlias alias;
  std::optional<AliasState> state;  // in a NOTIFY

  bool operator==(const AliasEntry&) const = default;
};

// Our own extension, only between the nodes of a cluster: what a node knows of one of its users that bears on
// the choice of an alias's holder.
struct UserLoad {
  McpttId user;
  bool available = false;
  unsigned calls = 0;
  std::optional<Coordinates> position;  // to a millionth of a degree

  bool operator==(const UserLoad&) const = default;
};

struct Presence {
  McpttId entity;  // empty when it is no MCPTT ID
  std::string tuple_id;
  std::vector<AliasEntry> aliases;
  bool take_over = false;
  std::string publication_id;      // p-id-fa
  bool about_affiliation = false;  // the same event and type serve group affiliation
  std::vector<McpttId> holders;    // when the entity is an alias: a tuple for each
  std::vector<UserLoad> loads;

  bool operator==(const Presence&) const = default;
};

Result<Presence> read_presence(std::string_view xml);
std::string write_presence(const Presence& presence);

}  // namespace mcptt::bodies
