#include "stack/bodies/services.hpp"

#include <array>

namespace mcptt::bodies {
namespace {

struct ServiceWords {
  std::string_view request;
  std::string_view response;
  std::optional<std::string> McpttInfo::*outcome = nullptr;
};

// In the order of Service.
constexpr auto service_words = std::to_array<ServiceWords>({
    {"private-call-call-back-request", "private-call-call-back-response"},
    {"private-call-call-back-cancel-request", "private-call-call-back-cancel-response"},
    {"remotely-initiated-private-call-request", "remotely-initiated-private-call-response",
     &McpttInfo::remote_call_outcome},
    {"transfer-private-call-request", "transfer-private-call-response", &McpttInfo::transfer_outcome},
    {"forward-private-call-request", "forwarding-private-call-response", &McpttInfo::forwarding_outcome},
});

const ServiceWords& words_of(Service service) { return service_words.at(static_cast<std::size_t>(service)); }

}  // namespace

Result<ServiceMessageType> service_of(const McpttInfo& info) {
  const auto& request = info.request_type ? info.request_type : info.short_request_type;
  const auto& response = info.response_type ? info.response_type : info.short_response_type;
  if (request && response) return fail("Both request-type and response-type");
  if (!request && !response) return fail("Missing request-type");
  if (response == short_forwarding_response) return ServiceMessageType{Service::forwarding, true};
  for (std::size_t i = 0; i < service_words.size(); ++i) {
    if (request == service_words.at(i).request || response == service_words.at(i).response) {
      return ServiceMessageType{static_cast<Service>(i), response.has_value()};
    }
  }
  return fail(request ? "Unknown request-type " + *request : "Unknown response-type " + *response);
}

McpttInfo service_request(Service service) {
  return {.request_type = std::string(words_of(service).request)};
}

McpttInfo service_response(Service service) {
  return {.response_type = std::string(words_of(service).response)};
}

McpttInfo service_response(Service service, const std::optional<McpttId>& target, bool success) {
  McpttInfo info = service_response(service);
  info.called_party_id = target;
  if (const auto outcome = words_of(service).outcome) info.*outcome = success ? "success" : "fail";
  return info;
}

bool reports_success(const McpttInfo& response, Service service) {
  const auto outcome = words_of(service).outcome;
  return outcome == nullptr || response.*outcome == "success";
}

}  // namespace mcptt::bodies
