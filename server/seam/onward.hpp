#pragma once

#include "config/settings.hpp"
#include "server/seam/leg.hpp"
#include "stack/sip/writer.hpp"

// What goes on from one hop of a call to the next, whether a client or a server is at either.
namespace mcptt::server {

// Identities and credentials stay behind, and so does what only a controlling function may say, unless the
// message is `from_controller`. The sender's alias and location are for the caller of this to check.
Content passable(const sip::Message& message, bodies::Body body, bool from_controller = false);

// The call names nobody unless every entry is a user, or the one entry is the alias that it says it is.
void read_targets(policy::CallRequest& call, const bodies::Body& body);
// Max-Forwards, Privacy and, if the sender is `in_the_network`, the charging identifier.
void read_call_headers(Invitation& invitation, const sip::Message& request, bool in_the_network);
// What the callee is told on this server's word. Without a grant, nobody has forwarded the call.
void vouch_for(const policy::CallRequest& call, bodies::McpttInfo& info);

inline bool claims_emergency(const bodies::Body& body) { return body.info && body.info->emergency == true; }
// limits.calls. Whether an emergency is authorised is for the controlling function to say.
sip::Decided<> admit_call(const config::Settings& settings, std::size_t calls, const bodies::Body& body,
                          Invitation& invitation);

sip::Draft asserting_our_identity(const config::Settings& settings);
// The headers that mark a request as MCPTT.
void add_service_headers(sip::Draft& draft);
// Max-Forwards, Replaces and Privacy.
void add_call_headers(sip::Request& invite, const Invitation& invitation);

// Some failures speak of the hop to one party, and would mislead the other about its own.
sip::Refusal as_seen_by_other_party(const sip::Message& response);

}  // namespace mcptt::server
