#pragma once

#include "stack/bodies/body.hpp"
#include "stack/sip/message.hpp"
#include "stack/sip/refusal.hpp"
#include "stack/sip/writer.hpp"

// Typed bodies to and from SIP messages.
namespace mcptt::sip {

// 400 for a malformed body, 415 for one with no part that we know, and 403 when its protection fails.
Decided<bodies::Body> read_content(const Message& message);
Decided<bodies::Body> as_content(Result<bodies::Body> body);

Draft with_content(const bodies::Body& body, Draft draft = {});

}  // namespace mcptt::sip
