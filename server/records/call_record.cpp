#include "server/records/call_record.hpp"

namespace mcptt::server {

CallRecord record_of(const policy::CallRequest& call, std::string reference) {
  return {.reference = std::move(reference),
          .caller = call.caller,
          .callee = call.first_to_answer || call.targets.empty() ? McpttId() : call.targets.front(),
          .alias = call.called_alias,
          .callers_alias = call.callers_alias,
          .first_to_answer = call.first_to_answer,
          .transferred = call.transferred == policy::Claim::granted,
          .forwarded = call.forwarded == policy::Claim::granted,
          .chain = call.hops.chain};
}

Outcome outcome_of(const CallRecord& record) {
  if (!record.refusal) return Outcome::answered;
  const int status = record.refusal->status;
  if (status == 300 || record.refusal->warning == sip::Warning::forwarded) return Outcome::redirected;
  if (status == 487) return Outcome::cancelled;
  if (status == 486 || status == 600) return Outcome::busy;
  if (status == 603 || record.refusal->warning == sip::Warning::declined) return Outcome::declined;
  if (status == 480 || status == 408) return Outcome::unavailable;
  return status / 100 == 5 ? Outcome::failed : Outcome::refused;
}

}  // namespace mcptt::server
