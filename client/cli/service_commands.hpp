#pragma once

#include "client/cli/console.hpp"

// The commands of functional aliases, and of the services that travel in MESSAGE.
namespace mcptt::client {

Result<> activate_alias(Console& console, Words words);
Result<> deactivate_alias(Console& console, Words words);
Result<> query_aliases(Console& console, Words words);
Result<> fetch_profile(Console& console, Words words);
Result<> report_location(Console& console, Words words);

Result<> forward_call(Console& console, Words words);
Result<> transfer_call(Console& console, Words words);
Result<> consult(Console& console, Words words);
Result<> complete_transfer(Console& console, Words words);
Result<> request_remote_call(Console& console, Words words);

Result<> request_call_back(Console& console, Words words);
Result<> cancel_call_back(Console& console, Words words);
Result<> list_call_backs(Console& console, Words words);
Result<> call_back(Console& console, Words words);

}  // namespace mcptt::client
