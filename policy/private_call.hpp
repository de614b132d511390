#pragma once

#include <span>

#include "policy/profile.hpp"
#include "stack/sip/mcptt_headers.hpp"
#include "stack/sip/refusal.hpp"

// Who may call whom. In each function the first check that fails decides the answer.
namespace mcptt::policy {

struct CallRequest {
  std::span<const McpttId> targets;
  sip::Commencement commencement;
  bool transferred = false;  // claimed by the request
  bool forwarded = false;
};

// TS 24.379 11.1.1.3.1.1 steps 8 to 11
sip::Decided<> may_originate(const Profile& caller, const CallRequest& call);

// TS 24.379 11.1.1.3.1.1 step 18: the answer-mode headers that go on towards the callee.
sip::Decided<sip::Commencement> onward_commencement(const Profile& caller, const sip::Commencement& asked);

// TS 24.379 11.1.1.3.2 steps 8 and 9
sip::Decided<> may_be_called(const Profile& callee, const McpttId& caller);

}  // namespace mcptt::policy
