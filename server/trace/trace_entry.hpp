#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "stack/base/clock.hpp"
#include "stack/base/flow.hpp"
#include "stack/base/identity.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::server {

// One message or decision in a trace. It holds no secret, and never changes, so any thread may read it.
struct TraceEntry {
  enum class Kind : std::uint8_t { sip, floor, session, decision };

  std::uint64_t number = 0;  // rises over all traces; a decision about two users has the same in both
  WallTime time;
  Kind kind = Kind::sip;
  std::string call;   // the Call-ID in the call's record, or else the message's own; may be empty
  std::string label;  // as on a ladder's rung
  std::string bytes;  // the SIP message, the RTCP packet, or the decision in words

  McpttId user;                         // whose message it is, or whose request has been decided
  bool sent = false;                    // by the server
  Flow flow;                            // of a message
  std::optional<sip::Refusal> refusal;  // of a decision

  // What it takes of a trace's room.
  std::size_t size() const {
    return sizeof *this + call.size() + label.size() + bytes.size() + user.str().size() +
           (refusal ? refusal->text.size() + refusal->cause.size() : 0);
  }
};
using SharedTraceEntry = std::shared_ptr<const TraceEntry>;

// A Call-ID may be as long as a message. Traces keep, and compare, only so much of it.
inline std::string_view traced_call_id(std::string_view call_id) { return call_id.substr(0, 256); }

}  // namespace mcptt::server
