#pragma once

#include <vector>

#include "stack/base/identity.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.4.2: whom a call rings. Each user once, never the caller, and at least one but at most
// `limit`.
sip::Decided<std::vector<McpttId>> distinct_targets(std::vector<McpttId> targets, const McpttId& caller,
                                                    std::size_t limit);

// When no target answers, the caller gets the failure that says best whether to try again.
bool is_more_useful(const sip::Refusal& failure, const sip::Refusal& than);

}  // namespace mcptt::server
