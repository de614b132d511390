#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "stack/bodies/mcptt_info.hpp"

// The services that travel in SIP MESSAGE (TS 24.379 11.1.5 and 11.1.7 to 11.1.9), and their words in
// mcptt-info.
namespace mcptt::bodies {

enum class Service : std::uint8_t { call_back, call_back_cancel, remote_call, transfer, forwarding };

struct ServiceMessageType {
  Service service = Service::call_back;
  bool is_response = false;
};

// The error names the type that is unknown, or says that there is none.
Result<ServiceMessageType> service_of(const McpttInfo& info);

McpttInfo service_request(Service service);
McpttInfo service_response(Service service);
// For a service that reports on a call to `target`.
McpttInfo service_response(Service service, const std::optional<McpttId>& target, bool success);
bool reports_success(const McpttInfo& response, Service service);

// The schema's name for the response that the procedures call "forwarding-private-call-response".
inline constexpr std::string_view short_forwarding_response = "forward-private-call-response";

namespace forwarding_reason {
inline constexpr std::string_view immediate = "immediate";
inline constexpr std::string_view no_answer = "no-answer";
inline constexpr std::string_view manual_input = "manual-input";
}  // namespace forwarding_reason

}  // namespace mcptt::bodies
