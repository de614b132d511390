#include "server/seam/service_message.hpp"

#include "stack/sip/charging.hpp"

namespace mcptt::server {
namespace {

using bodies::McpttInfo;
using bodies::Service;

void copy_forwarding(const McpttInfo& given, McpttInfo& info) {
  info.forwarding_reason = given.forwarding_reason;
  info.forwarded_by_alias = given.forwarded_by_alias;
  info.forwarding_original_target = given.forwarding_original_target;
  if (!given.forwarding_target) return;
  // A controlling function has named the user already.
  info.called_party_id = info.forwarding_target = given.forwarding_target;
  info.call_to_functional_alias = false;
  info.forwarding_target_is_alias = given.forwarding_target_is_alias;
}

}  // namespace

sip::Decided<McpttInfo> elements_of(bodies::ServiceMessageType type, const McpttInfo& given) {
  const Service service = type.service;
  if (type.is_response) {
    auto info =
        bodies::service_response(service, given.called_party_id, bodies::reports_success(given, service));
    if (given.response_type) info.response_type = given.response_type;  // forwarding has two spellings
    return info;
  }
  auto info = bodies::service_request(service);
  if (service == Service::call_back_cancel) return info;
  if (service == Service::call_back) {
    info.urgency = given.urgency;
    info.time_of_request = given.time_of_request;
    return info;
  }
  info.called_party_id = given.called_party_id;
  if (service == Service::remote_call) {
    info.notify_remote_user = given.notify_remote_user;
    info.remote_commencement = given.remote_commencement;
    info.remote_priority = given.remote_priority;
  } else {
    info.call_to_functional_alias = given.call_to_functional_alias == true;
  }
  if (service == Service::transfer) info.replaces = given.replaces;
  if (service == Service::forwarding) copy_forwarding(given, info);
  if (!info.called_party_id) return sip::refuse(400, "Missing mcptt-called-party-id");
  return info;
}

Delivered answer_and_log(sip::Endpoint& endpoint, Log& log, std::shared_ptr<sip::IncomingRequest> request,
                         const McpttId& sender, const bodies::Body& body) {
  const McpttInfo info = body.info.value_or(McpttInfo{});
  LogLine line("message");
  line.add("type", info.request_type.value_or(info.response_type.value_or(""))).add("sender", sender.str());
  line.add("recipient",
           body.recipients.empty() ? info.request_uri.value_or(McpttId()).str() : body.recipients.front());
  return [&endpoint, &log, request = std::move(request), line](const sip::Decided<>& outcome) mutable {
    sip::Draft draft;
    sip::add_charging_vector(draft, sip::charging_in_reply(request->message(), endpoint.settings().agent));
    outcome ? void(request->respond(200, draft)) : endpoint.refuse(*request, outcome.error(), draft);
    line.add("status", outcome ? 200 : outcome.error().status);
    log.write(Severity::info, outcome ? line : line.add("reason", outcome.error().explain()));
  };
}

}  // namespace mcptt::server
