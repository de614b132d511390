#include "client/cli/wire_summary.hpp"

#include <fmt/core.h>

#include <array>

#include "client/cli/names.hpp"
#include "client/cli/visible_body.hpp"
#include "stack/sip/refer.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::client {
namespace {

// What stands in brackets after a message's name.
class Remarks {
 public:
  void add(std::string_view remark) { (text_ += text_.empty() ? "" : ", ") += remark.substr(0, 60); }
  void add_if(bool condition, std::string_view remark) {
    if (condition) add(remark);
  }
  std::string after(std::string_view name) const {
    return text_.empty() ? std::string(name) : fmt::format("{} ({})", name, text_);
  }

 private:
  std::string text_;
};

std::string with_warning(const std::string& summary, sip::Warning warning) {
  return warning == sip::Warning::none ? summary
                                       : fmt::format("{}, warning {}", summary, static_cast<int>(warning));
}

void remark_on_protection(const VisibleBody& visible, Remarks& remarks) {
  const auto& sdp = visible.body.sdp;
  if (sdp && sdp->speech && sdp->speech->secure) remarks.add(sdp->key_management.empty() ? "SRTP" : "PCK");
  remarks.add_if(!visible.body.key_message.empty(), "CSK");
  if (visible.has_encrypted_xml || visible.has_signatures)
    remarks.add(visible.has_encrypted_xml ? "encrypted XML" : "signed XML");
}

std::string summarise_response(const sip::Message& response, const VisibleBody& visible,
                               const bodies::McpttInfo& info) {
  Remarks remarks;
  remarks.add_if(response.method != sip::Method::invite, response.method_name);
  if (response.status == 300 && info.request_uri) remarks.add(short_name(info.request_uri->str()));
  remark_on_protection(visible, remarks);
  return with_warning(remarks.after(fmt::format("{} {}", response.status, response.phrase.substr(0, 40))),
                      sip::read_refusal(response).warning);
}

void remark_on_call(const bodies::McpttInfo& info, bool replaces, Remarks& remarks) {
  remarks.add_if(info.session_type == bodies::SessionType::first_to_answer, "first-to-answer");
  remarks.add_if(info.call_to_functional_alias == true, "to an alias");
  if (info.called_functional_alias) remarks.add("for " + short_name(info.called_functional_alias->str()));
  remarks.add_if(info.emergency == true, "emergency");
  remarks.add_if(info.alert == true, "alert");
  remarks.add_if(info.call_forwarding == true, "forwarded");
  remarks.add_if(info.call_transfer == true, "transferred");
  remarks.add_if(info.transfer_announced == true, "consultation");
  remarks.add_if(replaces, "Replaces");
  remarks.add_if(info.remotely_initiated == true, "remotely initiated");
}

void remark_on_emergency(const bodies::McpttInfo& info, Remarks& remarks) {
  if (info.emergency) remarks.add(*info.emergency ? "emergency" : "no emergency");
  if (info.alert) remarks.add(*info.alert ? "alert" : "no alert");
}

std::string_view direction_of(const bodies::Sdp& sdp) {
  if (!sdp.speech) return "no speech";
  const auto direction = sdp.speech->direction;
  if (bodies::sends(direction)) return bodies::receives(direction) ? "sendrecv" : "sendonly";
  return bodies::receives(direction) ? "recvonly" : "inactive";
}

void remark_on_aliases(const sip::Message& request, const bodies::Presence& presence, Remarks& remarks) {
  constexpr std::array<std::string_view, 4> states{"activating", "activated", "deactivating", "can be taken"};
  const std::string_view activation = presence.take_over ? "take over" : "activate";
  const std::string_view wish = request.header("Expires") == "0" ? "deactivate" : activation;
  remarks.add_if(presence.aliases.empty(), "no alias");
  for (const auto& [alias, state] : presence.aliases) {
    const std::string name = short_name(alias.str());
    remarks.add(state ? fmt::format("{} {}", name, states.at(static_cast<std::size_t>(*state)))
                      : fmt::format("{} {}", wish, name));
  }
}

void remark_on_service(const bodies::McpttInfo& info, Remarks& remarks) {
  const auto type = bodies::service_of(info);
  if (!type) return;
  remarks.add(fmt::format("{} {}", name_of(type->service), type->is_response ? "response" : "request"));
  for (const auto* detail : {&info.forwarding_reason, &info.urgency, &info.forwarding_outcome,
                             &info.transfer_outcome, &info.remote_call_outcome}) {
    if (*detail) remarks.add(**detail);
  }
  remarks.add_if(info.replaces.has_value(), "Replaces");
  remarks.add_if(info.notify_remote_user == false, "quiet");
}

std::string summarise_reinvite(const VisibleBody& visible, const bodies::McpttInfo& info) {
  const auto& sdp = visible.body.sdp;
  Remarks remarks;
  if (info.calling_user_id && info.request_uri && !info.emergency) {
    remarks.add("call from " + short_name(info.calling_user_id->str()));
    remark_on_call(info, false, remarks);
  } else {
    remark_on_emergency(info, remarks);
    if (sdp && !info.emergency) remarks.add(direction_of(*sdp));
  }
  remark_on_protection(visible, remarks);
  return remarks.after("re-INVITE");
}

std::string summarise_refer(const sip::Message& refer, const VisibleBody& visible) {
  Remarks remarks;
  if (sip::read_call_to_leave(refer)) {
    remarks.add("method=BYE");
  } else if (const auto call = sip::read_referred_call(refer); call && !visible.has_encrypted_xml) {
    const auto& [requested, privileged] = call->commencement;
    if (privileged) remarks.add(fmt::format("Priv-Answer-Mode: {}", sip::header_value(*privileged)));
    if (requested) remarks.add(fmt::format("Answer-Mode: {}", sip::header_value(*requested)));
    remark_on_call(*call->body.info, !call->replaces.empty(), remarks);
  }
  remark_on_protection(visible, remarks);
  return remarks.after("REFER");
}

std::string name_of_reason(media::ReasonCode reason) {
  constexpr std::array<std::string_view, 3> names{"accepted", "busy", "not accepted"};
  const auto code = static_cast<std::size_t>(reason);
  return code < names.size() ? std::string(names.at(code)) : fmt::format("reason {}", code);
}

std::string summarise_request(const sip::Message& request, const VisibleBody& visible,
                              const bodies::McpttInfo& info) {
  const bodies::Body& body = visible.body;
  if (request.method == sip::Method::invite && !request.to.tag().empty())
    return summarise_reinvite(visible, info);
  if (request.method == sip::Method::invite && !body.info) return "INVITE (pre-established session)";
  if (request.method == sip::Method::refer) return summarise_refer(request, visible);
  Remarks remarks;
  for (const std::string_view header : {"Priv-Answer-Mode", "Answer-Mode", "Event"}) {
    const auto value = request.token(header);
    if (!value.empty() && !body.presence) remarks.add(fmt::format("{}: {}", header, value));
  }
  if (request.method == sip::Method::invite)
    remark_on_call(info, request.header("Replaces").has_value(), remarks);
  if (request.method == sip::Method::info) remark_on_emergency(info, remarks);
  if (request.method == sip::Method::message) {
    remark_on_service(info, remarks);
    remarks.add_if(body.location.has_value(), "location report");
  }
  if (body.presence) remark_on_aliases(request, *body.presence, remarks);
  if (info.release_reason) remarks.add(*info.release_reason);
  remark_on_protection(visible, remarks);
  return remarks.after(request.method_name);
}

}  // namespace

std::string summarise(const sip::Message& message) {
  const auto visible = visible_body(message);
  const auto info = visible.body.info.value_or(bodies::McpttInfo{});
  return message.is_request() ? summarise_request(message, visible, info)
                              : summarise_response(message, visible, info);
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

// TS 24.380 8.3.2
std::string summarise(const media::SessionControlMessage& message) {
  constexpr std::array<std::string_view, 3> names{"Connect", "Disconnect", "Acknowledgement"};
  Remarks remarks;
  if (message.inviting) remarks.add("from " + short_name(message.inviting->str()));
  if (message.invited) remarks.add("to " + short_name(message.invited->str()));
  remarks.add_if(!message.key_message.empty(), "PCK");
  remarks.add_if(message.confirmed == false, "unconfirmed");
  if (message.reason) {
    remarks.add(name_of_reason(*message.reason));
  } else {
    remarks.add_if(message.streams && message.streams->control == 0, "no floor");
  }
  if (message.cause) remarks.add(fmt::format("cause {}", static_cast<int>(*message.cause)));
  return with_warning(remarks.after(names.at(static_cast<std::size_t>(message.type))),
                      sip::read_warning_text(message.warning).warning);
}

}  // namespace mcptt::client
