#pragma once

#include <array>
#include <variant>

#include "stack/bodies/mcptt_info.hpp"

// The elements of mcptt-info in schema order (TS 24.379 F.1.2): the one table behind the reader and the
// writer.
namespace mcptt::bodies::info_elements {

// How a value is written: as it is, or in an mcpttURI, mcpttString or mcpttBoolean. Every form is read.
enum class Form : std::uint8_t { bare, uri, string, boolean };

struct PassedOn {};  // kept as an unknown element is; its row gives it its turn in the schema's order
struct Withheld {};  // neither read nor passed on

template <class T>
using Field = std::optional<T> McpttInfo::*;
using Member =
    std::variant<PassedOn, Withheld, Field<std::string>, Field<bool>, Field<unsigned>, Field<SessionType>,
                 Field<McpttId>, Field<FunctionalAlias>, Field<ClientId>, Field<ForwardingList>>;

struct Row {
  std::string_view name;
  InfoPlace place;
  Form form;
  Member member;
  bool also_in_extension = false;
};

using enum InfoPlace;

inline constexpr auto table = std::to_array<Row>({
    {"mcptt-access-token", params, Form::string, &McpttInfo::access_token},
    {"session-type", params, Form::bare, &McpttInfo::session_type},
    {"mcptt-request-uri", params, Form::uri, &McpttInfo::request_uri},
    {"mcptt-calling-user-id", params, Form::uri, &McpttInfo::calling_user_id},
    // TS 36.579-2 6.2.25 has it in anyExt.
    {"mcptt-called-party-id", params, Form::uri, &McpttInfo::called_party_id, true},
    {"mcptt-calling-group-id", params, Form::uri, PassedOn{}},
    {"required", params, Form::boolean, PassedOn{}},
    {"emergency-ind", params, Form::boolean, &McpttInfo::emergency},
    {"alert-ind", params, Form::boolean, &McpttInfo::alert},
    {"imminentperil-ind", params, Form::boolean, &McpttInfo::imminent_peril},
    {"broadcast-ind", params, Form::bare, PassedOn{}},
    {"mc-org", params, Form::bare, PassedOn{}},
    {"floor-state", params, Form::bare, PassedOn{}},
    {"associated-group-id", params, Form::uri, PassedOn{}},
    {"originated-by", params, Form::uri, &McpttInfo::originated_by},
    {"MKFC-GKTPs", params, Form::bare, Withheld{}},
    {"mcptt-client-id", params, Form::string, &McpttInfo::client_id},
    {"alert-ind-rcvd", params, Form::boolean, PassedOn{}},
    {"gw-mcptt-usage", params, Form::bare, PassedOn{}},

    {"request-type", extension, Form::bare, &McpttInfo::request_type},
    {"req-type", extension, Form::string, &McpttInfo::short_request_type},
    {"response-type", extension, Form::bare, &McpttInfo::response_type},
    {"resp-type", extension, Form::string, &McpttInfo::short_response_type},
    {"release-reason", extension, Form::bare, &McpttInfo::release_reason},
    {"user-requested-priority", extension, Form::bare, &McpttInfo::user_requested_priority},
    {"multiple-devices-ind", extension, Form::boolean, &McpttInfo::multiple_devices},
    {"functional-alias-URI", extension, Form::uri, &McpttInfo::functional_alias},
    {"called-functional-alias-URI", extension, Form::uri, &McpttInfo::called_functional_alias},
    {"call-to-functional-alias-ind", extension, Form::bare, &McpttInfo::call_to_functional_alias},
    {"call-transfer-ind", extension, Form::bare, &McpttInfo::call_transfer},
    {"call-forwarding-ind", extension, Form::bare, &McpttInfo::call_forwarding},
    {"forwarding-sequence-number", extension, Form::bare, &McpttInfo::forwarding_sequence_number},
    {"forwarded-by-mcptt-id", extension, Form::bare, &McpttInfo::forwarded_by},
    {"forwarded-by-functional-alias", extension, Form::bare, &McpttInfo::forwarded_by_alias},
    {"forwarding-target-orig-id", extension, Form::bare, &McpttInfo::forwarding_original_target},
    {"forwarding-target-is-functional-alias", extension, Form::bare, &McpttInfo::forwarding_target_is_alias},
    {"forwarding-target-id", extension, Form::bare, &McpttInfo::forwarding_target},
    {"forwarding-reason", extension, Form::bare, &McpttInfo::forwarding_reason},
    {"forwarding-immediate-list", extension, Form::bare, &McpttInfo::immediate_forwardings},
    {"forwarding-other-list", extension, Form::bare, &McpttInfo::other_forwardings},
    {"forwarding-call-outcome", extension, Form::bare, &McpttInfo::forwarding_outcome},
    {"transfer-announced-ind", extension, Form::bare, &McpttInfo::transfer_announced},
    {"replaces-header-value", extension, Form::bare, &McpttInfo::replaces},
    {"transfer-call-outcome", extension, Form::bare, &McpttInfo::transfer_outcome},
    {"notify-remote-user", extension, Form::bare, &McpttInfo::notify_remote_user},
    {"remotely-initiated-call-request-ind", extension, Form::boolean, &McpttInfo::remotely_initiated},
    {"ric-commencement-mode", extension, Form::bare, &McpttInfo::remote_commencement},
    {"ric-app-level-priority", extension, Form::bare, &McpttInfo::remote_priority},
    {"remotely-initiated-call-outcome", extension, Form::bare, &McpttInfo::remote_call_outcome},
    {"urgency-ind", extension, Form::bare, &McpttInfo::urgency},
    {"time-of-request", extension, Form::bare, &McpttInfo::time_of_request},
});

constexpr const Row* find(std::string_view name) {
  for (const auto& row : table) {
    if (row.name == name) return &row;
  }
  return nullptr;
}

}  // namespace mcptt::bodies::info_elements
