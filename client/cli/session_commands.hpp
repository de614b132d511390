#pragma once

#include "client/cli/console.hpp"

// The commands of pre-established sessions.
namespace mcptt::client {

Result<> open_session(Console& console, Words words);
Result<> close_session(Console& console, Words words);
Result<> move_session(Console& console, Words words);
Result<> list_sessions(Console& console, Words words);
Result<> set_session_policy(Console& console, Words words);

}  // namespace mcptt::client
