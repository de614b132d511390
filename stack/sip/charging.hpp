#pragma once

#include <string>
#include <string_view>

#include "stack/sip/message.hpp"
#include "stack/sip/writer.hpp"

// P-Charging-Vector (RFC 7315 4.6), as TS 24.229 5.7.1.2 has an application server treat it.
namespace mcptt::sip {

struct ChargingVector {
  std::string icid;  // empty for no header at all
  std::string orig_ioi;
  std::string term_ioi;
};

// A value that is no token, host or plain quoted string counts as absent.
ChargingVector read_charging_vector(const Message& message);
void add_charging_vector(Draft& draft, const ChargingVector& vector);
// For the responses to `request`. `ioi` names our network.
ChargingVector charging_in_reply(const Message& request, std::string_view ioi);

}  // namespace mcptt::sip
