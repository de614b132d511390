#pragma once

#include "client/cli/console.hpp"

// The commands that make, answer and list calls, and that raise them to an emergency.
namespace mcptt::client {

Result<> place_call(Console& console, Words words);
Result<> call_first_to_answer(Console& console, Words words);
Result<> answer_call(Console& console, Words words);
Result<> decline_call(Console& console, Words words);
Result<> raise_emergency(Console& console, Words words);
Result<> cancel_emergency(Console& console, Words words);
Result<> set_answer_mode(Console& console, Words words);
Result<> list_calls(Console& console, Words words);
Result<> use_call(Console& console, Words words);

}  // namespace mcptt::client
