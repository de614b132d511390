#pragma once

#include <optional>
#include <string_view>

#include "stack/sip/call_setup.hpp"
#include "stack/sip/refusal.hpp"
#include "stack/sip/replaces.hpp"

// The REFERs that begin and end a call in a pre-established session (TS 24.379 11.1.1.2.2.1 and 6.2.5.2).
namespace mcptt::sip {

// RFC 4538. Like a Replaces value, it names the dialog as the request's recipient sees it.
std::optional<Replaces> read_target_dialog(const Message& refer);
// What both kinds of REFER have.
void add_session_headers(Draft& refer, const Replaces& target_dialog);

// 400 for what cannot be read. 403 with 145 when it names no callee, and then the refusal's cause says why,
// in words that are fit for the sender.
Decided<CallSetup> read_referred_call(const Message& refer);
// `content_id` needs no escaping.
Draft with_referred_call(const CallSetup& call, std::string_view content_id, Draft refer);

// The URI of the call that the sender leaves. Nothing when the REFER is not of that kind.
std::optional<std::string_view> read_call_to_leave(const Message& refer);
// False, with nothing added, when `call` is not fit to be written in a header.
bool add_call_to_leave(Draft& refer, std::string_view call);

// Of a sip: URI; empty when it has none.
std::string_view user_part_of(std::string_view uri);

}  // namespace mcptt::sip
