#pragma once

#include <vector>

#include "db/store.hpp"
#include "server/registry/directory.hpp"
#include "stack/base/log.hpp"

namespace mcptt::server {

// What a node starts with.
struct StoredState {
  Directory directory;
  std::vector<db::Binding> bindings;
  std::vector<db::Activation> activations;
  std::uint64_t start = 1;  // from Store::count_start(), for a node that takes CSKs
};

// All of one moment, whatever other nodes write meanwhile. A stored profile that cannot be read is logged and
// left out, so that it does not keep everyone else from being served.
Result<StoredState> load_stored_state(db::Store& store, Log& log);

}  // namespace mcptt::server
