#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

namespace mcptt::sip {

struct Message;
class Draft;

// TS 24.379 4.4. A peer may send numbers that are not named here.
enum class Warning : std::uint16_t {
  none = 0,
  function_not_allowed = 100,
  authorisation_failed = 101,
  isfocus_not_assigned = 104,
  no_private_calls = 107,
  declined = 110,
  too_many_private_calls = 124,
  no_automatic_commencement = 125,
  no_manual_commencement = 126,
  not_to_be_called = 127,
  key_not_authentic = 136,
  integrity_check_failed = 139,
  undecryptable = 140,
  user_unknown = 141,
  no_controlling_function = 142,
  no_forced_answer = 143,
  not_this_user = 144,
  no_called_party = 145,
  no_callee_settings = 146,
  info_pending = 149,
  invalid_combination = 150,
  no_call_back = 151,
  no_call_back_cancel = 152,
  none_of_these_users = 153,
  no_first_to_answer = 156,
  no_remote_call = 158,
  not_by_this_user = 159,
  too_many_authorisations = 164,
  no_transfer = 170,
  not_this_alias = 171,
  not_from_this_alias = 172,
  no_forwarding = 173,
  too_many_forwardings = 174,
  forwarded = 175,
  not_this_users_alias = 201,
};

struct WarningEntry {
  Warning warning;
  int status;
  std::string_view text;
};
std::span<const WarningEntry> warning_table();

// Why a request failed. The SIP answer, the log line, the metric label and `explain` all come from this.
struct Refusal {
  int status = 500;
  Warning warning = Warning::none;
  std::string text;   // for the peer, in the Warning header; may be empty
  std::string cause;  // for the operator alone: the profile element or setting that decided

  // The text and the cause together.
  std::string explain() const;
};

template <class T = void>
using Decided = Result<T, Refusal>;

// With the status and text that the standard gives to this warning.
Refusal refusal(Warning warning, std::string cause = {});
inline tl::unexpected<Refusal> refuse(Warning warning, std::string cause = {}) {
  return tl::unexpected(refusal(warning, std::move(cause)));
}
inline tl::unexpected<Refusal> refuse(int status, std::string text) {
  return tl::unexpected(Refusal{status, Warning::none, std::move(text), {}});
}

// From a failure response. Only the number identifies a warning, since texts vary.
Refusal read_refusal(const Message& response);
// From the text of a Warning alone, with the status that its number goes with, or else 480.
Refusal read_warning_text(std::string_view text);
// The number, if any, and the text.
std::string write_warning_text(Warning warning, std::string_view text);

// Adds the Warning header, if there is a text or a number. `agent` names the sender.
void add_warning(Draft& draft, std::string_view agent, Warning warning, std::string_view text);
// The same, and what else the status calls for.
void add_refusal(Draft& draft, std::string_view agent, const Refusal& refusal);

}  // namespace mcptt::sip
