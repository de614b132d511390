#include "stack/sip/refusal.hpp"

#include <algorithm>
#include <array>

#include "stack/base/text.hpp"
#include "stack/sip/status.hpp"
#include "stack/sip/writer.hpp"

namespace mcptt::sip {
namespace {

using enum Warning;

constexpr auto warnings = std::to_array<WarningEntry>({
    {function_not_allowed, 403, "function not allowed due to local policy"},
    {authorisation_failed, 403, "service authorisation failed"},
    {isfocus_not_assigned, 403, "isfocus not assigned"},
    {no_private_calls, 403, "user not authorised to make private calls"},
    {declined, 480, "user declined the call invitation"},
    {too_many_private_calls, 486, "maximum number of private calls reached"},
    {no_automatic_commencement, 403, "user not authorised to make private call with automatic commencement"},
    {no_manual_commencement, 403, "user not authorised to make private call with manual commencement"},
    {not_to_be_called, 403, "user not authorised to be called in private call"},
    {key_not_authentic, 488, "authentication of the MIKEY-SAKE I_MESSAGE failed"},
    {integrity_check_failed, 403, "integrity protection check failed"},
    {undecryptable, 403, "unable to decrypt XML content"},
    {user_unknown, 404, "user unknown to the participating function"},
    {no_controlling_function, 404, "unable to determine the controlling function"},
    {no_forced_answer, 403, "not authorised to force auto answer"},
    {not_this_user, 403, "user not authorised to call this particular user"},
    {no_called_party, 403, "unable to determine called party"},
    {no_callee_settings, 480, "T-PF unable to determine the service settings for the called user"},
    {info_pending, 200, "SIP INFO request pending"},
    {invalid_combination, 403, "invalid combinations of data received in MIME body"},
    {no_call_back, 403, "user not authorised to make a private call call-back request"},
    {no_call_back_cancel, 403, "user not authorised to make a private call call-back cancel request"},
    {none_of_these_users, 403,
     "user not authorised to call any of the users requested in the first-to-answer call"},
    {no_first_to_answer, 403, "user not authorised to originate a first-to-answer call"},
    {no_remote_call, 403, "user not authorised to request a remotely initiated private call"},
    {not_by_this_user, 403, "user not authorised to be called by this originating user"},
    {too_many_authorisations, 486, "maximum number of service authorizations reached"},
    {no_transfer, 403, "user not authorised to make a private call transfer request"},
    {not_this_alias, 403, "functional alias not allowed to call this particular functional alias"},
    {not_from_this_alias, 403, "functional alias not allowed to be called from this functional alias"},
    {no_forwarding, 403, "user not authorised to make a private call forwarding request"},
    {too_many_forwardings, 403, "maximum number of allowed forwardings exceeded"},
    {forwarded, 480, "call is forwarded"},
    {not_this_users_alias, 403, "user not authorized to change the functional alias status"},
});

// Texts quote what peers sent. Plain ASCII of a bounded length is safe in a phrase and in a quoted string.
std::string harmless(std::string_view text) {
  constexpr std::size_t longest = 200;
  std::string result(text.substr(0, longest));
  for (char& c : result) {
    if (c == '"' || c == '<' || c == '>') c = '\'';
    if (c < ' ' || c > '~' || c == '\\') c = '?';
  }
  return result;
}

// The quoted texts of one Warning header (RFC 3261 20.43).
std::vector<std::string> quoted_texts(std::string_view value) {
  std::vector<std::string> texts;
  bool quoted = false;
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (value[i] == '"') {
      quoted = !quoted;
      if (quoted) texts.emplace_back();
    } else if (quoted) {
      if (value[i] == '\\' && i + 1 < value.size()) ++i;
      texts.back() += value[i];
    }
  }
  return texts;
}

}  // namespace

std::span<const WarningEntry> warning_table() { return warnings; }

std::string Refusal::explain() const {
  const std::string what = text.empty() ? std::string(reason_phrase(status)) : text;
  return cause.empty() ? what : what + ": " + cause;
}

Refusal refusal(Warning warning, std::string cause) {
  const auto* entry =
      std::find_if(warnings.begin(), warnings.end(), [&](const auto& row) { return row.warning == warning; });
  const auto& row = warnings.at(static_cast<std::size_t>(entry - warnings.begin()));
  return {row.status, warning, std::string(row.text), std::move(cause)};
}

Refusal read_warning_text(std::string_view text) {
  const auto [first, rest] = cut(trim(text), ' ');
  const auto number = first.size() == 3 ? parse_number<std::uint16_t>(first) : std::nullopt;
  Refusal result{480, Warning{number.value_or(0)}, harmless(number ? rest : text), {}};
  for (const auto& row : warnings) {
    if (row.warning == result.warning && row.status >= 400) result.status = row.status;
  }
  return result;
}

Refusal read_refusal(const Message& response) {
  Refusal result{response.status, none, {}, {}};
  for (const auto& header : response.headers) {
    if (!header.is("Warning")) continue;
    for (const auto& text : quoted_texts(header.value)) {
      Refusal read = read_warning_text(text);
      if (read.warning != none) return {response.status, read.warning, std::move(read.text), {}};
      if (result.text.empty()) result.text = std::move(read.text);
    }
  }
  return result;
}

std::string write_warning_text(Warning warning, std::string_view text) {
  return (warning == none ? "" : std::to_string(static_cast<int>(warning)) + " ") + harmless(text);
}

void add_warning(Draft& draft, std::string_view agent, Warning warning, std::string_view text) {
  if (warning == none && text.empty()) return;
  draft.add("Warning", "399 " + std::string(agent) + " \"" + write_warning_text(warning, text) + "\"");
}

void add_refusal(Draft& draft, std::string_view agent, const Refusal& refusal) {
  add_warning(draft, agent, refusal.warning, refusal.text);
  if (refusal.status == 400) draft.phrase(harmless(refusal.text));  // RFC 3261 21.4.1
  if (refusal.status == 500 || refusal.status == 503) draft.add("Retry-After", 5);
}

}  // namespace mcptt::sip
