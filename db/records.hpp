#pragma once

#include <optional>
#include <string>

#include "stack/base/clock.hpp"

// What is written once and kept until its retention has passed. The store keeps times to the microsecond.
// Writing a record whose `id` is stored already changes nothing, so a write may be repeated.
namespace mcptt::db {

// One attempt at a call, at one node. What does not apply is empty, or 0.
struct CallEntry {
  std::string id;
  std::string node;
  std::string role;  // originating or terminating, when another server controlled the call
  std::string call_id;
  std::string charging_id;
  std::string caller;
  std::string callee;
  std::string callers_alias;
  std::string called_alias;
  std::string service;  // private or first-to-answer
  bool emergency = false;
  WallTime started;
  std::optional<WallTime> answered;
  WallTime ended;
  std::string outcome;
  int status = 0;
  int warning = 0;
  std::string reason;        // why it was refused, or who ended it
  std::string redirections;  // how it came to this callee, oldest step first; docs/records.md has the form

  bool operator==(const CallEntry&) const = default;
};

// One administrative change.
struct AuditEntry {
  std::string id;
  WallTime time;
  std::string node;
  std::string source;  // the address from which it was asked for
  std::string action;
  std::string subject;
  std::string detail;

  bool operator==(const AuditEntry&) const = default;
};

}  // namespace mcptt::db
