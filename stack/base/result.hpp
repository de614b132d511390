#pragma once

#include <string>
#include <tl/expected.hpp>
#include <utility>

namespace mcptt {

// Why some input was refused, in words for the person who wrote it.
struct Error {
  std::string message;
  int line = 0;  // from 1; 0 when the input has no lines or the fault has no place

  std::string describe() const {
    return line == 0 ? message : "line " + std::to_string(line) + ": " + message;
  }
};

template <class T = void, class E = Error>
using Result = tl::expected<T, E>;

inline tl::unexpected<Error> fail(std::string message, int line = 0) {
  return tl::unexpected(Error{std::move(message), line});
}

// Passes on the error of a failed result, whatever value it would have held.
template <class T, class E>
tl::unexpected<E> fail(const Result<T, E>& failed) {
  return tl::unexpected(failed.error());
}

}  // namespace mcptt
