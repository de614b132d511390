// What a call tells the traces of its parties.
#include <algorithm>

#include "server/controlling/call.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {

bool Call::has(const Leg& leg) const {
  if (parties_.caller.leg.get() == &leg || parties_.callee.leg.get() == &leg) return true;
  return inviting_ && std::ranges::any_of(inviting_->candidates, [&](const Candidate& candidate) {
           return candidate.party.leg.get() == &leg;
         });
}

void Call::label_media() const {
  if (media_) media_->label(record_.reference);
}

void Call::trace_target(const McpttId& target, const sip::Decided<>& outcome) const {
  tracer().decide({"Incoming call", record_.caller, target, record_.reference}, outcome);
}

}  // namespace mcptt::server
