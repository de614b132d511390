#pragma once

#include "client/cli/script.hpp"
#include "client/cli/waiter.hpp"
#include "client/engine/engine.hpp"

// The arguments of commands. Each error quotes the word at fault.
namespace mcptt::client {

// Up to `longest`, with or without a fraction.
Result<Duration> read_seconds(std::string_view word, std::chrono::seconds longest = 8760h);
Result<std::uint8_t> read_priority(std::string_view word);
Result<bodies::Coordinates> read_coordinates(std::string_view word);
Result<Urgency> read_urgency(std::string_view word);
// Whether `words`, which may hold nothing else, holds `flag`.
Result<bool> read_flag(Words words, std::string_view flag);

// A bare name of a user or an alias lies within `domain`.
Result<CallOptions> read_call_options(Words words, std::string_view domain, CallOptions options = {});
// Sets only `alert` and `location`.
Result<CallOptions> read_emergency_options(Words words);
Result<RemoteCallOptions> read_remote_call_options(Words words);
Result<Expectation> read_expectation(Words words, std::string_view domain);

}  // namespace mcptt::client
