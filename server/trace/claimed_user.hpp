#pragma once

#include "stack/base/identity.hpp"
#include "stack/sip/message.hpp"

// Whom a log-on is for, on its own word. That is enough to choose a trace, and for nothing else.
namespace mcptt::server {

// In clear, encrypted, or in an encoding that hides the element's name.
bool may_carry_token(const sip::Message& request);

// The first run of characters that looks like a JSON web token (RFC 7519). Empty for none.
std::string_view find_token(std::string_view text);

// The mcptt_id of that token, whether or not it is valid. Nobody when there is none to be read.
McpttId user_claimed_in(std::string_view text);

}  // namespace mcptt::server
