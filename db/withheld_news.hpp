#pragma once

#include <unordered_map>

#include "db/change.hpp"

namespace mcptt::db {

// While a write about a user's devices is unfinished, memory is ahead of the store, and news would undo it.
class WithheldNews {
 public:
  // The user whose devices `change` is about, or an empty one.
  static McpttId subject_of(const Change& change);

  void begin_write(const McpttId& user);
  // Takes out of `news` what must wait.
  void sift(News& news);
  // After the user's last write, adds to `news` the latest that was withheld.
  void end_write(const McpttId& user, News& news);

 private:
  struct Entry {
    std::size_t writes = 0;
    std::optional<DeviceNews> latest;
  };

  std::unordered_map<McpttId, Entry> by_user_;
};

}  // namespace mcptt::db
