#include "server/seam/onward.hpp"

#include "stack/sip/charging.hpp"

namespace mcptt::server {
namespace {

bodies::McpttInfo screen_info(bodies::McpttInfo info, bool is_offer, bool from_controller) {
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
  if (screened.release_reason == bodies::not_selected && !from_controller) screened.release_reason.reset();
  if (from_controller && !is_offer) screened.called_party_id = std::move(info.called_party_id);
  // The controlling function rules on these, and it does so only for an offer.
  if (is_offer || from_controller) {
    screened.emergency = info.emergency;
    screened.alert = info.alert;
    screened.imminent_peril = info.imminent_peril;
    screened.originated_by = std::move(info.originated_by);
  }
  return screened;
}

std::string joined(const std::vector<std::string_view>& values) {
  std::string text;
  for (const auto value : values) (text += text.empty() ? "" : ", ") += value;
  return text;
}

// RFC 3323 4.2 and RFC 3325 9.3. "critical" would promise what the next hop may not keep.
std::string read_privacy(const sip::Message& request) {
  const auto header = request.header("Privacy");
  if (!header) return {};
  std::string known;
  for (const std::string_view value : {"id", "user", "header", "session", "history"}) {
    if (find_parameter(*header, value)) (known += known.empty() ? "" : ";") += value;
  }
  return known.empty() && find_parameter(*header, "none") ? "none" : known;
}

}  // namespace

Content passable(const sip::Message& message, bodies::Body body, bool from_controller) {
  const bool begins_call = message.method == sip::Method::refer && !body.recipients.empty();
  const bool is_offer = message.is_request() && (message.method == sip::Method::invite ||
                                                 message.method == sip::Method::update || begins_call);
  // A Report has well under 1 KB. One of this size could make the next message too large to send.
  constexpr std::size_t largest_location = 8192;
  Content content;
  content.body.sdp = std::move(body.sdp);
  if (body.info) content.body.info = screen_info(std::move(*body.info), is_offer, from_controller);
  if (body.location && body.location->document.size() <= largest_location)
    content.body.location = std::move(body.location);
  if (is_offer) content.resource_priority = joined(message.tokens("Resource-Priority"));
  if (!message.is_request()) {
    content.answer_state = message.token("P-Answer-State");
    // 149 is the controlling function's own promise of an INFO.
    if (auto remark = sip::read_refusal(message);
        from_controller || remark.warning != sip::Warning::info_pending) {
      content.warning = remark.warning;
      content.warning_text = std::move(remark.text);
    }
  }
  return content;
}

void read_targets(policy::CallRequest& call, const bodies::Body& body) {
  if (body.info && body.info->call_to_functional_alias == true) {
    if (body.recipients.size() == 1) call.called_alias = FunctionalAlias::parse(body.recipients.front());
    return;
  }
  for (const auto& uri : body.recipients) {
    auto target = McpttId::parse(uri);
    if (!target) return call.targets.clear();
    call.targets.push_back(std::move(*target));
  }
}

void read_call_headers(Invitation& invitation, const sip::Message& request, bool in_the_network) {
  invitation.max_forwards = request.max_forwards.value_or(invitation.max_forwards) - 1;
  invitation.privacy = read_privacy(request);
  if (in_the_network) invitation.charging_id = sip::read_charging_vector(request).icid;
}

void vouch_for(const policy::CallRequest& call, bodies::McpttInfo& info) {
  info.calling_user_id = call.caller;
  info.called_functional_alias = call.called_alias;
  if (call.transferred == policy::Claim::granted) info.call_transfer = true;
  if (call.forwarded == policy::Claim::granted) {
    info.call_forwarding = true;
  } else {
    info.immediate_forwardings.reset();
    info.other_forwardings.reset();
  }
}

sip::Decided<> admit_call(const config::Settings& settings, std::size_t calls, const bodies::Body& body,
                          Invitation& invitation) {
  if (settings.limits.calls == 0 || calls < settings.limits.calls) return {};
  invitation.over_limit = {.status = 500, .text = "too many calls"};
  if (claims_emergency(body)) return {};
  return tl::unexpected(*invitation.over_limit);
}

sip::Draft asserting_our_identity(const config::Settings& settings) {
  sip::Draft draft;
  draft.add("P-Asserted-Identity", sip::name_address(settings.psi.str()));
  return draft;
}

void add_service_headers(sip::Draft& draft) {
  sip::add_accept_contact(draft);
  draft.add("P-Asserted-Service", sip::mcptt_service);
}

void add_call_headers(sip::Request& invite, const Invitation& invitation) {
  invite.max_forwards = invitation.max_forwards;
  if (!invitation.call.replaces.empty()) invite.draft.add("Replaces", invitation.call.replaces);
  if (!invitation.privacy.empty()) invite.draft.add("Privacy", invitation.privacy);
}

sip::Refusal as_seen_by_other_party(const sip::Message& response) {
  sip::Refusal refusal = sip::read_refusal(response);
  const bool local = response.text.empty();
  refusal.cause = local ? "the other party could not be reached"
                        : "the other party answered " + std::to_string(response.status);
  for (const int of_one_hop : {401, 405, 407, 415, 420, 421, 422, 423, 487, 503}) {
    if (refusal.status == of_one_hop) refusal.status = 480;
  }
  if (refusal.status < 400) refusal.status = 480;
  return refusal;
}

}  // namespace mcptt::server
