#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "db/change.hpp"
#include "stack/base/result.hpp"

namespace mcptt::db {

// The store as the signalling loop sees it: no call waits. A read sees every write submitted before it.
// Completions are posted to the loop in the order of submission, and never run inside these calls.
class AsyncStore {
 public:
  using WriteDone = std::function<void(Result<>)>;
  using ReadDone = std::function<void(Result<std::optional<std::string>> xml)>;  // nothing when not stored

  virtual ~AsyncStore() = default;

  // Success means that the change is durable. `done` may be empty.
  virtual void write(Change change, WriteDone done) = 0;
  virtual void read_profile(McpttId user, ReadDone done) = 0;
  virtual void read_service_configuration(ReadDone done) = 0;

  virtual bool is_shared() const { return false; }
  // For a shared store. `listener` gets what has changed, on the loop. News of a user's devices is left out
  // while a write of ours about them is unfinished, and comes just before that write's completion instead.
  virtual void follow(const std::function<void(News)>& /*listener*/) {}
  // `done` runs once the listener has had all that was stored before this call; soon, if the store is down.
  virtual void catch_up(std::function<void()> done) = 0;

  // Requests that the store has not finished yet.
  virtual std::size_t queue_length() const = 0;
  virtual std::uint64_t failed_writes() const = 0;
};

}  // namespace mcptt::db
