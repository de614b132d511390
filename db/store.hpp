#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "db/change.hpp"
#include "db/import.hpp"
#include "db/searches.hpp"
#include "stack/base/result.hpp"

namespace mcptt::db {

// The durable copy of what the server holds in memory. Every call may wait, so the signalling loop goes
// through an AsyncStore. For one thread at a time.
class Store {
 public:
  // `xml` lasts only for the call, which must not use the store.
  using ProfileVisitor = std::function<void(const McpttId& user, std::string_view xml)>;
  using Opener = std::function<Result<std::unique_ptr<Store>>()>;

  virtual ~Store() = default;

  // In order and in one transaction: all are durable, or none is made.
  virtual Result<> apply(std::span<const Change> changes) = 0;
  // Likewise, but it may take many seconds. A shared store goes on taking others' bindings and records.
  virtual Result<> import(Import& /*import*/) { return fail("a test's store takes no import"); }
  // Durably counts one more start of a server, and gives the count.
  virtual Result<std::uint64_t> count_start() = 0;
  virtual Result<std::uint64_t> starts() = 0;

  virtual Result<> for_each_profile(const ProfileVisitor& visit) = 0;
  virtual Result<std::optional<std::string>> profile(const McpttId& user) = 0;
  // Of those who have one, in any order.
  virtual Result<> profiles(std::span<const McpttId> /*users*/, const ProfileVisitor& /*visit*/) {
    return fail("a test's store takes no import");
  }
  virtual Result<std::optional<std::string>> service_configuration() = 0;
  virtual Result<std::vector<Binding>> bindings() = 0;
  virtual Result<std::vector<Designation>> designations() = 0;
  virtual Result<std::vector<Activation>> activations() = 0;
  virtual Result<std::vector<NodeEntry>> nodes() = 0;
  // The oldest first, without holding all in memory. A visitor must not use the store.
  virtual Result<> for_each_call_entry(const std::function<void(const CallEntry&)>& visit) = 0;
  virtual Result<> for_each_audit_entry(const std::function<void(const AuditEntry&)>& visit) = 0;
  // In order of ID. It gives the `after` of the next page, or nothing at the end.
  virtual Result<std::optional<std::string>> find_profiles(const ProfileQuery& query,
                                                           const ProfileVisitor& visit) = 0;
  // The newest first.
  virtual Result<RecordPage<CallEntry>> find_calls(const CallQuery& query) = 0;
  virtual Result<RecordPage<AuditEntry>> find_audit_entries(const AuditQuery& query) = 0;
  // All that `reads` reads from this store is of one moment, whoever writes meanwhile. It must not write, ask
  // for news, or go on after a failure.
  virtual Result<> in_snapshot(const std::function<Result<>()>& reads) { return reads(); }

  // Whether the last failure was the database's (down, hung, full, read-only) and not the request's, so that
  // the same request may succeed later. Each call reconnects if it must. After such a failure of apply(), it
  // is not known whether the changes were made; making them again is harmless.
  virtual bool failed_for_now() const = 0;

  // Opens another connection to the same database, from any thread. That one is not asked for news. Empty for
  // a database in memory.
  virtual Opener another() const { return {}; }

  // Whether other nodes may write to it. The rest concerns only such a store.
  virtual bool is_shared() const { return false; }
  // What anyone, this node included, has changed since the store was opened or this last succeeded.
  virtual Result<News> news() { return News{}; }
  // Returns when there may be news, when the descriptor `interrupt` is readable, or after `longest`.
  virtual void await_news(int /*interrupt*/, Duration /*longest*/) {}
};

enum class Schema : std::uint8_t { upgrade, leave };

// Opens "sqlite:PATH", "sqlite::memory:", "postgresql://..." or "postgres://...", creating or upgrading its
// schema. A database that is damaged, another program's or a later version's is refused and left as it is.
// With Schema::leave, so is one that is missing, empty or an earlier version's.
Result<std::unique_ptr<Store>> open_store(std::string_view url, Schema schema = Schema::upgrade);

}  // namespace mcptt::db
