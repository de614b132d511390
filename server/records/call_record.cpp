#include "server/records/call_record.hpp"

namespace mcptt::server {

Outcome outcome_of(const CallRecord& record) {
  if (!record.refusal) return Outcome::answered;
  const int status = record.refusal->status;
  if (status == 487) return Outcome::cancelled;
  if (status == 486 || status == 600) return Outcome::busy;
  if (status == 603 || record.refusal->warning == sip::Warning::declined) return Outcome::declined;
  if (status == 480 || status == 408) return Outcome::unavailable;
  return status / 100 == 5 ? Outcome::failed : Outcome::refused;
}

}  // namespace mcptt::server
