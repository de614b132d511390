#pragma once

#include <stdexcept>
#include <type_traits>

#include "stack/base/result.hpp"

namespace mcptt::test {

// The value, or else an exception that fails the test with the error's words.
template <class T>
T must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().describe());
  if constexpr (!std::is_void_v<T>) return std::move(*result);
}

}  // namespace mcptt::test
