#include "client/cli/wire_summary.hpp"

#include <fmt/core.h>

#include <array>

#include "stack/sip/content.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::client {
namespace {

std::string summarise_response(const sip::Message& response) {
  std::string summary = fmt::format("{} {}", response.status, response.phrase.substr(0, 40));
  if (response.method != sip::Method::invite) summary += fmt::format(" ({})", response.method_name);
  const auto warning = static_cast<int>(sip::read_refusal(response).warning);
  return warning == 0 ? summary : fmt::format("{}, warning {}", summary, warning);
}

std::string summarise_reinvite(const sip::Message& request) {
  const auto body = sip::read_content(request);
  if (!body || !body->sdp || !body->sdp->speech) return "re-INVITE";
  const auto direction = body->sdp->speech->direction;
  if (bodies::sends(direction))
    return bodies::receives(direction) ? "re-INVITE (sendrecv)" : "re-INVITE (sendonly)";
  return bodies::receives(direction) ? "re-INVITE (recvonly)" : "re-INVITE (inactive)";
}

}  // namespace

std::string summarise(const sip::Message& message) {
  if (!message.is_request()) return summarise_response(message);
  if (message.method == sip::Method::invite && !message.to.tag().empty()) return summarise_reinvite(message);
  for (const std::string_view header : {"Priv-Answer-Mode", "Answer-Mode", "Event"}) {
    const auto value = message.token(header);
    if (!value.empty()) return fmt::format("{} ({}: {})", message.method_name, header, value.substr(0, 40));
  }
  return std::string(message.method_name);
}

// TS 24.380 8.2.2
std::string summarise(const media::FloorMessage& message) {
  constexpr std::array<std::string_view, 11> names{"Request",
                                                   "Granted",
                                                   "Taken",
                                                   "Deny",
                                                   "Release",
                                                   "Idle",
                                                   "Revoke",
                                                   "",
                                                   "Queue Position Request",
                                                   "Queue Position Info",
                                                   "Ack"};
  const std::string name = fmt::format("Floor {}", names.at(static_cast<std::size_t>(message.type)));
  if (message.rejection) return fmt::format("{} (cause {})", name, message.rejection->cause);
  return message.queue ? fmt::format("{} ({})", name, message.queue->position) : name;
}

}  // namespace mcptt::client
