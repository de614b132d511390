#include "stack/sip/refer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "stack/base/text.hpp"
#include "stack/bodies/media_type.hpp"
#include "stack/bodies/resource_lists.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/protection.hpp"

namespace mcptt::sip {
namespace {

namespace media_type = bodies::media_type;

// With or without a display name and angle brackets.
std::string_view bracketed_uri(std::string_view value) {
  return trim(value.find('<') == std::string_view::npos ? value : cut(cut(value, '<').second, '>').first);
}

// RFC 2392. Some clients put headers after the URL, as OMA PoC has it.
std::optional<std::string> content_id_in(std::string_view url) {
  const auto [scheme, id] = cut(url, ':');
  if (!equals_ignoring_case(scheme, "cid")) return std::nullopt;
  return percent_decode(cut(id, '?').first);
}

// Step 7 can be read to put the whole URL into Content-ID, and that header on the request.
Decided<> check_list_reference(const Message& refer) {
  const auto url = bracketed_uri(*refer.header("Refer-To"));
  const auto wanted = content_id_in(url);
  if (!wanted || wanted->empty())
    return refuse(Warning::no_called_party, "Refer-To is no cid: URL that can be read");
  // A semicolon may be part of the ID, or begin parameters after it.
  const auto is_wanted = [&](std::string_view header) {
    const auto id = content_id_in(header).value_or(std::string(header));
    return !id.empty() && (id == *wanted || wanted->starts_with(id + ';'));
  };

  const auto parts = bodies::split_parts(refer.content_type(), refer.body);
  const auto* list = parts ? bodies::find_part(*parts, media_type::resource_lists) : nullptr;
  if (list != nullptr &&
      (is_wanted(list->id) || is_wanted(bracketed_uri(refer.header("Content-ID").value_or("")))))
    return {};
  return refuse(Warning::no_called_party,
                fmt::format("no resource list has the Content-ID that Refer-To names: cid:{}",
                            percent_encode(*wanted, "@")));
}

// One entry of the list, with its headers unescaped (RFC 3261 19.1.1).
struct ListEntry {
  std::string uri;
  std::vector<std::pair<std::string, std::string>> headers;

  std::string_view header(std::string_view name) const {
    const auto found = std::find_if(headers.begin(), headers.end(),
                                    [&](const auto& one) { return equals_ignoring_case(one.first, name); });
    return found == headers.end() ? std::string_view() : found->second;
  }
};

// A user part may hold a question mark too. The headers begin at the one that a name and "=" follow.
std::size_t start_of_headers(std::string_view entry) {
  const auto first = entry.find('?');
  const auto next = entry.find_first_of("@=", first);
  return next != std::string_view::npos && entry[next] == '@' ? entry.find('?', next) : first;
}

Result<ListEntry> read_list_entry(std::string_view text) {
  const auto start = std::min(start_of_headers(text), text.size());
  ListEntry entry{std::string(text.substr(0, start))};
  for (const auto header : split(text.substr(std::min(start + 1, text.size())), "&")) {
    const auto [escaped_name, escaped_value] = cut(header, '=');
    auto name = percent_decode(escaped_name);
    auto value = percent_decode(escaped_value);
    if (escaped_name.size() == header.size())
      return fail("a URI header has no value; is an & left unescaped?");
    if (!name || !value) return fail(fmt::format("bad percent escape in the URI header {}", escaped_name));
    entry.headers.emplace_back(std::move(*name), std::move(*value));
  }
  return entry;
}

// The clause gives the body no Content-Type, so a client need not send one.
std::string type_by_content(std::string_view body) {
  const auto first_line = trim(cut(trim(body), '\n').first);
  if (first_line.starts_with("--"))
    return fmt::format("{};boundary=\"{}\"", media_type::multipart, first_line.substr(2));
  return std::string(first_line.starts_with("v=") ? media_type::sdp : media_type::mcptt_info);
}

Decided<CallSetup> call_in(const ListEntry& entry, const Protection* protection) {
  const auto content = entry.header("body");
  const auto given = entry.header("Content-Type");
  const auto type = given.empty() ? type_by_content(content) : std::string(given);
  auto body = protection != nullptr ? protection->read_inner(type, content)
                                    : as_content(bodies::read_body(type, content));
  if (!body && body.error().status == 415) return refuse(400, "its body has no part of a known Content-Type");
  if (!body && body.error().status == 403) return fail(body);
  if (!body) return refuse(400, "its body: " + body.error().explain());
  const auto replaces = entry.header("Replaces");
  if (!replaces.empty() && !Replaces::parse(replaces)) return refuse(400, "its Replaces names no dialog");
  return CallSetup{
      std::move(*body),
      {parse_answer_mode(entry.header("Answer-Mode")), parse_answer_mode(entry.header("Priv-Answer-Mode"))},
      std::string(replaces)};
}

// Each entry of a first-to-answer call repeats the body, so the first that has one speaks for all.
Decided<CallSetup> read_list_entries(const std::vector<std::string>& entries, const Protection* protection) {
  std::optional<CallSetup> call;
  std::vector<std::string> uris;
  for (const auto& text : entries) {
    const auto bad = [&](std::string_view fault) {
      return refuse(400, fmt::format("Bad entry {} of the resource list: {}", uris.size() + 1, fault));
    };
    auto entry = read_list_entry(text);
    if (!entry) return bad(entry.error().message);
    if (!call && !entry->header("body").empty()) {
      auto read = call_in(*entry, protection);
      if (!read) return read.error().status == 400 ? bad(read.error().text) : fail(read);
      call = std::move(*read);
    }
    uris.push_back(std::move(entry->uri));
  }
  if (!call || !call->body.info)
    return refuse(Warning::no_called_party,
                  "no entry of the resource list has mcptt-info in its body header");
  call->body.recipients = std::move(uris);
  return std::move(*call);
}

bool type_fits_entries(const bodies::Body& body) {
  using bodies::SessionType;
  const auto type = body.info->session_type;
  if (body.recipients.size() > 1) return type == SessionType::first_to_answer;
  return type == SessionType::private_call ||
         (type == SessionType::first_to_answer && body.info->call_to_functional_alias == true);
}

// Steps 8a to 8c, and 9
std::string entry_headers(const CallSetup& call) {
  std::string headers;
  const auto add = [&](std::string_view name, std::string_view value) {
    headers += fmt::format("{}{}={}", headers.empty() ? '?' : '&', name, percent_encode(value));
  };
  if (call.commencement.requested) add("Answer-Mode", header_value(*call.commencement.requested));
  if (call.commencement.privileged) add("Priv-Answer-Mode", header_value(*call.commencement.privileged));
  if (!call.replaces.empty()) add("Replaces", call.replaces);
  const auto body = bodies::write_body({.sdp = call.body.sdp, .info = call.body.info});
  add("Content-Type", body.content_type);
  add("body", body.bytes);
  return headers;
}

}  // namespace

std::optional<Replaces> read_target_dialog(const Message& refer) {
  return Replaces::parse(refer.header("Target-Dialog").value_or(""), "local-tag", "remote-tag");
}

// Steps 2, 3 and 12
void add_session_headers(Draft& refer, const Replaces& target_dialog) {
  refer.add("Refer-Sub", "false").add("Supported", "norefersub");
  refer.add("Target-Dialog", fmt::format("{};local-tag={};remote-tag={}", target_dialog.call_id,
                                         target_dialog.to_tag, target_dialog.from_tag));
}

Decided<CallSetup> read_referred_call(const Message& refer) {
  if (!refer.header("Refer-To")) return refuse(400, "Missing Refer-To");
  auto body = read_content(refer);
  if (!body) return fail(body);
  if (const auto named = check_list_reference(refer); !named) return fail(named);
  auto call = read_list_entries(body->recipients, refer.protection.get());
  if (!call) return call;
  if (!type_fits_entries(call->body))
    return refuse(Warning::no_called_party, "session-type does not fit the number of entries");
  if (body->location) call->body.location = std::move(body->location);
  return call;
}

// Steps 4, 7 to 9, 11 and 13
Draft with_referred_call(const CallSetup& call, std::string_view content_id, Draft refer) {
  refer.add("Require", "multiple-refer").add("Refer-To", fmt::format("<cid:{}>", content_id));
  if (!call.resource_priority.empty()) refer.add("Resource-Priority", call.resource_priority);

  std::vector<std::string> entries = call.body.recipients;
  const std::string headers = entry_headers(call);
  for (auto& entry : entries) entry += headers;
  const std::string list = bodies::write_resource_lists(entries);
  std::vector<bodies::OutgoingPart> parts{{media_type::resource_lists, "recipient-list", list, content_id}};
  if (call.body.location) parts.push_back({media_type::location, {}, call.body.location->document});
  refer.body(bodies::join_parts(parts));
  return refer;
}

// The method may be a parameter of the URI, or of the header.
std::optional<std::string_view> read_call_to_leave(const Message& refer) {
  const auto value = refer.header("Refer-To").value_or("");
  const auto pieces = split(value, ";>?");
  const bool leaves = std::any_of(pieces.begin(), pieces.end(), [](std::string_view piece) {
    const auto method = find_parameter(piece, "method").value_or("");
    return equals_ignoring_case(method, "BYE") || equals_ignoring_case(method, "CANCEL");
  });
  return leaves ? std::optional(bracketed_uri(value)) : std::nullopt;
}

bool add_call_to_leave(Draft& refer, std::string_view call) {
  if (trim(call) != call || !canonical_uri(call)) return false;
  refer.add("Refer-To", fmt::format("<{};method=BYE>", call));
  return true;
}

std::string_view user_part_of(std::string_view uri) {
  const auto [user, host] = cut(cut(uri, ':').second, '@');
  return host.empty() ? std::string_view() : user;
}

}  // namespace mcptt::sip
