#pragma once

#include <cstddef>
#include <memory>

#include "db/async_store.hpp"
#include "db/store.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::db {

// Runs `store` on a thread of its own, which makes one transaction of the writes that it finds waiting.
// Nothing else may use `store` meanwhile, and both it and `loop` must outlive the result. Destroying the
// result waits until all that is queued is done.
//
// With `capacity` requests unfinished, a further one fails at once, ahead of their completions.
std::unique_ptr<AsyncStore> start_store_thread(Store& store, Loop& loop, std::size_t capacity = 100'000);

}  // namespace mcptt::db
