#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "db/activation.hpp"
#include "db/binding.hpp"
#include "db/news.hpp"
#include "db/records.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// Every write to the store. A put replaces the record with the same key; deleting what is absent succeeds.
namespace mcptt::db {

// Nodes store what waited during an outage in any order. So a change with an `as_of` leaves alone a binding
// that was authorised, or an alias that was activated, after that time.
constexpr WallTime whenever = WallTime::max();

// What must be stored for a change to be made: this document, or none. Otherwise the change's whole
// transaction fails with conflict().
struct Expected {
  std::optional<std::string> xml;
};
inline Error conflict() { return {"the document has changed meanwhile"}; }
inline bool is_conflict(const Error& error) { return error.message == conflict().message; }

struct PutProfile {
  McpttId user;
  std::string xml;  // kept octet for octet
  std::optional<Expected> only_if;
};

// Takes the user's bindings, designation and activations with it.
struct DeleteProfile {
  McpttId user;
  std::optional<Expected> only_if;
};

struct PutServiceConfiguration {
  std::string xml;
  std::optional<Expected> only_if;
};

struct PutBinding {
  Binding binding;
  WallTime as_of = whenever;
};

struct DeleteBinding {
  McpttId user;
  ClientId client;
  WallTime as_of = whenever;
};

struct DeleteBindings {
  McpttId user;
};

// Changes only the node, of those bindings that the user still has.
struct MoveBindings {
  McpttId user;
  std::string node;
};

// The device that takes a user's private calls.
struct Designation {
  McpttId user;
  ClientId client;

  bool operator==(const Designation&) const = default;
};

struct PutDesignation {
  McpttId user;
  ClientId client;
};

struct DeleteDesignation {
  McpttId user;
};

// All that the user holds; with none, it deletes.
struct PutActivations {
  McpttId user;
  std::vector<Activation> activations;
  // The most holders of each alias. An activation that is not stored yet is left out when so many others hold
  // its alias, which settles a race between nodes.
  std::map<FunctionalAlias, std::size_t> limits;
  WallTime as_of = whenever;
};

struct DeleteActivation {
  McpttId user;
  FunctionalAlias alias;
  WallTime as_of = whenever;
};

struct PutNode {
  NodeEntry node;
};

struct DeleteNode {
  std::string name;
};

struct AddCallEntries {
  std::vector<CallEntry> entries;
};

struct AddAuditEntry {
  AuditEntry entry;
};

// Deletes up to `most` of each kind, the oldest first: calls that ended, and changes that were made, before
// these times.
struct PruneRecords {
  std::optional<WallTime> calls_before;
  std::optional<WallTime> audit_before;
  std::size_t most = 10'000;
};

using Change =
    std::variant<PutProfile, DeleteProfile, PutServiceConfiguration, PutBinding, DeleteBinding,
                 DeleteBindings, MoveBindings, PutDesignation, DeleteDesignation, PutActivations,
                 DeleteActivation, PutNode, DeleteNode, AddCallEntries, AddAuditEntry, PruneRecords>;

}  // namespace mcptt::db
