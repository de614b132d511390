#include "server/participating/screening.hpp"

namespace mcptt::server {
namespace {

// Identities and credentials stay behind: who is calling whom is for the server to say.
bodies::McpttInfo screen_info(bodies::McpttInfo info) {
  return {.session_type = info.session_type,
          .release_reason = std::move(info.release_reason),
          .user_requested_priority = info.user_requested_priority,
          .forwarding_sequence_number = info.forwarding_sequence_number,
          .unknown = std::move(info.unknown)};
}

std::string joined(const std::vector<std::string_view>& values) {
  std::string text;
  for (const auto value : values) (text += text.empty() ? "" : ", ") += value;
  return text;
}

}  // namespace

Content screen(const sip::Message& message, bodies::Body body, const policy::Profile* sender) {
  Content content;
  content.body.sdp = std::move(body.sdp);
  if (body.info) content.body.info = screen_info(std::move(*body.info));
  // A Report has well under 1 KB. One of this size could make the next message too large to send.
  constexpr std::size_t largest_location = 8192;
  if (body.location && body.location->document.size() > largest_location) body.location.reset();
  if (sender != nullptr && sender->allows(policy::Permission::location_when_talking)) {
    content.body.location = std::move(body.location);
  }
  content.resource_priority = joined(message.tokens("Resource-Priority"));
  if (!message.is_request()) {
    content.answer_state = message.token("P-Answer-State");
    auto remark = sip::read_refusal(message);
    content.warning = remark.warning;
    content.warning_text = std::move(remark.text);
  }
  return content;
}

}  // namespace mcptt::server
