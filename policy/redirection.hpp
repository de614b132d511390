#pragma once

#include "policy/private_call.hpp"
#include "stack/bodies/services.hpp"

// Who may ask for the services that travel in MESSAGE, and how often a call may be forwarded.
namespace mcptt::policy {

// The sender's permission. A response needs none.
sip::Decided<> may_request(const Profile& sender, bodies::Service service);

// TS 23.379 10.7.6.2.1 step 4, after the permission. Here an empty list admits nobody.
sip::Decided<> may_transfer_to(const Profile& transferor, const McpttId& target, bool is_alias);

// TS 24.379 11.1.1.3.2 steps 4 to 6: whether the callee has calls forwarded on that condition.
bool forwards(const Profile& callee, ForwardingCondition condition, const CallRequest& call);

// The hops after one more. A call may have `most_immediate` immediate ones, and one of another kind.
sip::Decided<Hops> one_more_hop(Hops hops, bool immediate, unsigned most_immediate);

}  // namespace mcptt::policy
