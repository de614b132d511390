#pragma once

#include "server/admin/exchange.hpp"

// Every administrative change leaves a log line and an audit record. All but the first function are for the
// signalling loop.
namespace mcptt::server {

struct Action {
  std::string_view name;  // a constant, for the log and the audit record
  std::string detail;
  std::string subject;  // the user in the path, when it is empty
};

// Enough to tell which document it was, without keeping every version.
std::string describe_document(std::string_view xml);

db::AuditEntry audit_entry(const Exchange& exchange, const Action& action);

// For a change to this node's memory alone, which needs no database. The record is stored when it can be.
void audit(const Exchange& exchange, const Action& action);

// The store first, and memory only once that is durable, which after a time-out may be later than the 503.
// `apply` gives the response. If the change's condition fails, `on_conflict` answers instead.
void commit(const Exchange& exchange, db::Change change, const Action& action,
            std::function<http::Response(Node&)> apply, std::function<void()> on_conflict = {});

}  // namespace mcptt::server
