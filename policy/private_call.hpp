#pragma once

#include <optional>
#include <vector>

#include "policy/profile.hpp"
#include "stack/sip/mcptt_headers.hpp"
#include "stack/sip/refusal.hpp"

// Who may call whom. In each function the first check that fails decides the answer.
namespace mcptt::policy {

// What decisions need to know of a call. The aliases in it have been found to be active.
struct CallRequest {
  McpttId caller;
  std::vector<McpttId> targets;  // empty when the call is to an alias that has yet to be resolved
  std::optional<FunctionalAlias> callers_alias;
  std::optional<FunctionalAlias> called_alias;
  bool first_to_answer = false;
  sip::Commencement commencement;
  bool transferred = false;  // claimed by the request
  bool forwarded = false;
};

// TS 24.379 11.1.1.3.1.1 steps 8 to 12, and 15a. It gives the targets that the call goes on to.
sip::Decided<std::vector<McpttId>> may_originate(const Profile& caller, const CallRequest& call);

// TS 24.379 11.1.1.3.1.1 step 18: the answer-mode headers that go on towards the callee.
sip::Decided<sip::Commencement> onward_commencement(const Profile& caller, const sip::Commencement& asked);

// TS 24.379 11.1.1.3.2 steps 8 to 10
sip::Decided<> may_be_called(const Profile& callee, const CallRequest& call);

}  // namespace mcptt::policy
