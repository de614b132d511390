#pragma once

#include <functional>
#include <utility>

#include "stack/base/loop.hpp"

namespace mcptt::db {

// `done` moves into the task, so what it holds is also released on the loop's thread.
template <class Outcome>
void post_completion(Loop& loop, std::function<void(Outcome)> done, std::type_identity_t<Outcome> outcome) {
  if (!done) return;
  loop.post([done = std::move(done), outcome = std::move(outcome)]() mutable { done(std::move(outcome)); });
}

}  // namespace mcptt::db
