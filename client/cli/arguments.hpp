#pragma once

#include "client/cli/script.hpp"
#include "client/cli/waiter.hpp"
#include "client/engine/engine.hpp"

// The arguments of commands. Each error quotes the word at fault.
namespace mcptt::client {

// Up to `longest`, with or without a fraction.
Result<Duration> read_seconds(std::string_view word, std::chrono::seconds longest = 8760h);
Result<std::uint8_t> read_priority(std::string_view word);
Result<CallOptions> read_call_options(Words words);
// A user's name in a condition lies within `domain`.
Result<Expectation> read_expectation(Words words, std::string_view domain);

}  // namespace mcptt::client
