#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "db/change.hpp"
#include "stack/base/result.hpp"

namespace mcptt::db {

class Store;

// Each has a thread and a connection of its own, so that slow work in one holds up none in another.
enum class Aside : std::uint8_t { brief, search, bulk };

// The store as the signalling loop sees it: no call waits. A read sees every write submitted before it.
// Completions are posted to the loop, and never run inside these calls. They come in the order of submission,
// but for those that fail without waiting, those of call records, and those that wait for a backlog of news.
class AsyncStore {
 public:
  using WriteDone = std::function<void(Result<>)>;
  using ReadDone = std::function<void(Result<std::optional<std::string>> xml)>;  // nothing when not stored
  using AsideWork = std::function<void(Result<Store*> store)>;

  virtual ~AsyncStore() = default;

  // For what memory already holds: it is tried until it is stored, in order. Success means that the change is
  // durable. While the database is down or behind, `done` fails at once, and the change is stored later. It
  // is lost only if the database rejects it, or if the queue is full and it is not about bindings or aliases.
  // `done` may be empty.
  virtual void write(Change change, WriteDone done) = 0;
  // For an administrator's change: it is tried once, in one transaction with `audit`. Like a read, it fails
  // at once while the database is down, and otherwise within a few seconds. If the database had it in hand at
  // that time-out and then stores it after all, `stored_late` runs.
  virtual void commit(Change change, AuditEntry audit, WriteDone done,
                      const std::function<void()>& /*stored_late*/) {
    write(AddAuditEntry{std::move(audit)}, {});  // for a test's store, which has no transactions
    write(std::move(change), std::move(done));
  }
  virtual void read_profile(McpttId user, ReadDone done) = 0;
  virtual void read_service_configuration(ReadDone done) = 0;
  // For administration, away from the loop and from the writes of calls and log-ins. `work` runs once, on any
  // thread, and sees every write that has been completed. It gets an error while the database is down, or
  // after a long wait for its turn. Shutdown waits for work that has begun, and drops the rest.
  // NOLINTNEXTLINE(performance-unnecessary-value-param): the others keep it
  virtual void aside(Aside /*lane*/, AsideWork work) { work(fail("a test's store has no other connection")); }
  // As aside(), for Store::import(); one at a time. A store that is not shared has one writer, so until
  // end_import() writes fail at once and are stored later, and commits and reads wait. Memory can thus take
  // in the import before any later change.
  virtual void begin_import(AsideWork work) { aside(Aside::bulk, std::move(work)); }
  virtual void end_import() {}

  virtual bool is_shared() const { return false; }
  // For a shared store. `listener` gets what has changed, on the loop. News of a user's devices is left out
  // while a write of ours about them is unfinished, and comes just before that write's completion instead.
  virtual void follow(const std::function<void(News)>& /*listener*/) {}
  // Succeeds once the listener has had all that was stored before this call. Fails soon if the store is down.
  virtual void hear_news(WriteDone done) = 0;
  // For a caller that goes on in the same way without the news.
  void catch_up(std::function<void()> done) {
    hear_news([done = std::move(done)](const Result<>& /*heard*/) { done(); });
  }

  virtual bool is_up() const { return true; }
  // Requests and call records that the store has not finished yet.
  virtual std::size_t queue_length() const = 0;
  // Writes and commits that have been given up.
  virtual std::uint64_t failed_writes() const = 0;
  virtual std::uint64_t lost_call_records() const { return 0; }
};

}  // namespace mcptt::db
