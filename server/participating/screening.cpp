#include "server/participating/screening.hpp"

namespace mcptt::server {
namespace {

using policy::Permission;

// Identities and credentials stay behind: who is calling whom is for the server to say.
bodies::McpttInfo screen_info(bodies::McpttInfo info, bool is_offer) {
  bodies::McpttInfo screened{.session_type = info.session_type,
                             .release_reason = std::move(info.release_reason),
                             .user_requested_priority = info.user_requested_priority,
                             .functional_alias = std::move(info.functional_alias),
                             .forwarding_sequence_number = info.forwarding_sequence_number,
                             .immediate_forwardings = std::move(info.immediate_forwardings),
                             .other_forwardings = std::move(info.other_forwardings),
                             .transfer_announced = info.transfer_announced,
                             .replaces = std::move(info.replaces),
                             .remotely_initiated = info.remotely_initiated,
                             .unknown = std::move(info.unknown)};
  if (screened.release_reason == bodies::not_selected)
    screened.release_reason.reset();  // only the server may say so
  // The controlling function rules on these, and it does so only for an offer.
  if (is_offer) {
    screened.emergency = info.emergency;
    screened.alert = info.alert;
    screened.imminent_peril = info.imminent_peril;
    screened.originated_by = std::move(info.originated_by);
  }
  return screened;
}

bool may_send_location(const policy::Profile* sender, const bodies::Body& body) {
  // A Report has well under 1 KB. One of this size could make the next message too large to send.
  constexpr std::size_t largest_location = 8192;
  if (sender == nullptr || body.location->document.size() > largest_location) return false;
  const bool alert =
      body.info && body.info->alert == true && sender->allows(Permission::activate_emergency_alert);
  return alert || sender->allows(Permission::location_when_talking);
}

std::string joined(const std::vector<std::string_view>& values) {
  std::string text;
  for (const auto value : values) (text += text.empty() ? "" : ", ") += value;
  return text;
}

}  // namespace

Content screen(const Registry& registry, const McpttId& sender, const sip::Message& message,
               bodies::Body body) {
  const bool begins_call = message.method == sip::Method::refer && !body.recipients.empty();
  const bool is_offer = message.is_request() && (message.method == sip::Method::invite ||
                                                 message.method == sip::Method::update || begins_call);
  Content content;
  content.body.sdp = std::move(body.sdp);
  if (body.info) {
    auto& alias = content.body.info.emplace(screen_info(std::move(*body.info), is_offer)).functional_alias;
    if (alias && !registry.activations.holds(sender, *alias)) alias.reset();  // step 19a
  }
  registry.positions.note(sender, body.location);
  content.body.location = std::move(body.location);
  if (content.body.location && !may_send_location(registry.directory.profile(sender), content.body)) {
    content.body.location.reset();
  }
  if (is_offer) content.resource_priority = joined(message.tokens("Resource-Priority"));
  if (!message.is_request()) {
    content.answer_state = message.token("P-Answer-State");
    // 149 is the controlling function's own promise of an INFO.
    if (auto remark = sip::read_refusal(message); remark.warning != sip::Warning::info_pending) {
      content.warning = remark.warning;
      content.warning_text = std::move(remark.text);
    }
  }
  return content;
}

}  // namespace mcptt::server
