#pragma once

#include <span>

#include "db/change.hpp"
#include "db/import.hpp"
#include "db/postgres_connection.hpp"

// One row for each key that has ever changed, with the number of its latest change. Numbers come from a
// counter that stays locked until the commit, so whoever sees a number can see all below it.
namespace mcptt::db::postgres {

// What a row's key is: a user for the first two, and otherwise empty.
namespace kind {
constexpr std::string_view profile = "profile";  // with the designation
constexpr std::string_view devices = "devices";  // bindings and activations
constexpr std::string_view service = "service";
constexpr std::string_view nodes = "nodes";
}  // namespace kind

// First in the transaction that makes `changes`. If any is news, other such transactions wait for this one.
Result<> log_changes(Connection& connection, std::span<const Change> changes);

// An import takes seconds, so it locks the counter only at its end. Until then it keeps out other writers of
// profiles, which fail at once, and nobody else. These two are first and last in its transaction.
Result<> lock_for_import(Connection& connection);
Result<> log_import(Connection& connection, const Import& import);

Result<std::int64_t> last_change(Connection& connection);

}  // namespace mcptt::db::postgres
