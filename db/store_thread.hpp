#pragma once

#include <cstddef>
#include <memory>

#include "db/async_store.hpp"
#include "db/store.hpp"
#include "stack/base/log.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::db {

// Runs `store` on a thread of its own, which makes one transaction of the writes that it finds waiting.
// Nothing else may use `store` meanwhile, and it, `loop` and `log` must outlive the result. Destroying the
// result stores all that is queued, or gives up after one failure and logs how much is lost.
//
// A server passes database.queue as `capacity`, and its log, which is told of outages. A call record takes
// one place, as does any other request. When all are taken, call records give way, and then further requests
// fail at once.
std::unique_ptr<AsyncStore> start_store_thread(Store& store, Loop& loop, std::size_t capacity = 100'000,
                                               Log* log = nullptr);

}  // namespace mcptt::db
