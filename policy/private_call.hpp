#pragma once

#include <optional>
#include <vector>

#include "policy/profile.hpp"
#include "stack/sip/mcptt_headers.hpp"
#include "stack/sip/refusal.hpp"

// Who may call whom. In each function the first check that fails decides the answer.
namespace mcptt::policy {

// One transfer or forwarding for which this server gave a grant.
struct Redirection {
  enum class Kind : std::uint8_t { transfer, immediate, no_answer, manual };
  Kind kind = Kind::transfer;
  McpttId by;
};

// How often a call has been forwarded.
struct Hops {
  std::size_t immediate = 0;
  std::size_t other = 0;
  McpttId first_callee;            // empty until the first hop
  std::vector<Redirection> chain;  // the oldest first; it decides nothing, and is for the call's record
};

// What a request says of a transfer or a forwarding, and whether this server stored a grant for it.
enum class Claim : std::uint8_t { none, unfounded, granted };

// What decisions need to know of a call. The aliases in it have been found to be active.
struct CallRequest {
  McpttId caller;
  std::vector<McpttId> targets;  // empty when the call is to an alias that has yet to be resolved
  std::optional<FunctionalAlias> callers_alias;
  std::optional<FunctionalAlias> called_alias;
  bool first_to_answer = false;
  sip::Commencement commencement;
  Claim transferred = Claim::none;
  Claim forwarded = Claim::none;
  Hops hops;
  std::string replaces;  // the Replaces header
  ClientId callers_device;

  bool redirected() const { return transferred == Claim::granted || forwarded == Claim::granted; }
};

// The permission, of a profile that is enabled.
sip::Decided<> require(const Profile& user, Permission permission, sip::Warning otherwise);

// TS 24.379 11.1.1.3.1.1 steps 8 to 12, and 15a. It gives the targets that the call goes on to.
sip::Decided<std::vector<McpttId>> may_originate(const Profile& caller, const CallRequest& call);

// TS 24.379 11.1.1.3.1.1 step 18: the answer-mode headers that go on towards the callee.
sip::Decided<sip::Commencement> onward_commencement(const Profile& caller, const sip::Commencement& asked);

// TS 24.379 11.1.1.3.2 steps 8 to 10. The standard exempts some calls from steps 8 and 9, unless
// `every_call`.
sip::Decided<> may_be_called(const Profile& callee, const CallRequest& call, bool every_call);

}  // namespace mcptt::policy
