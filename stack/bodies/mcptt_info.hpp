#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// The mcptt-info body (TS 24.379 F.1).
namespace mcptt::bodies {

// `other` stands for every kind of session that is not ours, and is never written.
enum class SessionType : std::uint8_t { private_call, first_to_answer, other };

// The parent of an element: mcptt-Params, its anyExt, mcpttinfo, or that one's anyExt.
enum class InfoPlace : std::uint8_t { params, extension, root, root_extension };

// An element that has no member in McpttInfo, kept so that it can be passed on.
struct UnknownElement {
  InfoPlace place = InfoPlace::extension;
  std::string name;  // without its prefix
  std::string xml;

  bool operator==(const UnknownElement&) const = default;
};

// One entry of a forwarding list: the elements of that name in the request that caused the hop.
struct ForwardingHop {
  McpttId user;
  std::optional<unsigned> sequence_number;
  std::optional<std::string> reason;
  std::optional<McpttId> by;
  std::optional<FunctionalAlias> by_alias;
  std::optional<std::string> original_target;
  std::optional<bool> target_is_alias;
  std::optional<McpttId> target;

  bool operator==(const ForwardingHop&) const = default;
};
using ForwardingList = std::vector<ForwardingHop>;

inline constexpr std::string_view alias_status_request = "functional-alias-status-determination";
inline constexpr std::string_view not_selected = "not selected for call";  // a release-reason
inline constexpr std::string_view key_not_authentic =
    "authentication of the MIKEY-SAKE I_MESSAGE failed";                 // another
inline constexpr std::string_view call_expired = "private-call-expiry";  // another

struct McpttInfo {
  std::optional<std::string> access_token;  // written like any other member: clear it before relaying
  std::optional<SessionType> session_type;
  std::optional<McpttId> request_uri;
  std::optional<McpttId> calling_user_id;
  std::optional<McpttId> called_party_id;
  std::optional<bool> emergency;
  std::optional<bool> alert;
  std::optional<bool> imminent_peril;
  std::optional<McpttId> originated_by;
  std::optional<ClientId> client_id;

  std::optional<std::string> request_type;
  std::optional<std::string> short_request_type;  // req-type, which some peers send instead
  std::optional<std::string> response_type;
  std::optional<std::string> short_response_type;  // resp-type
  std::optional<std::string> release_reason;
  std::optional<unsigned> user_requested_priority;
  std::optional<bool> multiple_devices;
  std::optional<FunctionalAlias> functional_alias;
  std::optional<FunctionalAlias> called_functional_alias;
  std::optional<bool> call_to_functional_alias;
  std::optional<bool> call_transfer;
  std::optional<bool> call_forwarding;
  std::optional<unsigned> forwarding_sequence_number;
  std::optional<std::string> forwarding_reason;
  std::optional<McpttId> forwarded_by;
  std::optional<FunctionalAlias> forwarded_by_alias;
  std::optional<std::string> forwarding_original_target;  // a user or an alias
  std::optional<bool> forwarding_target_is_alias;
  std::optional<McpttId> forwarding_target;
  std::optional<ForwardingList> immediate_forwardings;
  std::optional<ForwardingList> other_forwardings;
  std::optional<std::string> forwarding_outcome;
  std::optional<bool> transfer_announced;
  std::optional<std::string> replaces;
  std::optional<std::string> transfer_outcome;
  std::optional<bool> notify_remote_user;
  std::optional<bool> remotely_initiated;
  std::optional<std::string> remote_commencement;
  std::optional<std::string> remote_priority;
  std::optional<std::string> remote_call_outcome;
  std::optional<std::string> urgency;
  std::optional<std::string> time_of_request;

  std::vector<UnknownElement> unknown;

  bool operator==(const McpttInfo&) const = default;
};

// The hop that these elements tell of.
inline ForwardingHop hop_in(const McpttInfo& info, McpttId user) {
  return {std::move(user),
          info.forwarding_sequence_number,
          info.forwarding_reason,
          info.forwarded_by,
          info.forwarded_by_alias,
          info.forwarding_original_target,
          info.forwarding_target_is_alias,
          info.forwarding_target};
}

// Of a repeated element the first counts. Its copies, and a known element in the wrong place, are dropped.
Result<McpttInfo> read_mcptt_info(std::string_view xml);
std::string write_mcptt_info(const McpttInfo& info);

}  // namespace mcptt::bodies
