// Secrets in names and values.
#include <algorithm>
#include <array>

#include "server/trace/claimed_user.hpp"
#include "server/trace/redaction.hpp"

namespace mcptt::server {
namespace {

// The headers that a REFER's list gives a call (TS 24.379 11.1.1.2.2.1).
bool is_plain_uri_header(std::string_view name) {
  constexpr auto plain = std::to_array<std::string_view>(
      {"Accept-Contact", "Answer-Mode", "Content-Type", "method", "P-Preferred-Service", "Priv-Answer-Mode",
       "Privacy", "Replaces", "Require", "Resource-Priority"});
  return std::ranges::any_of(plain,
                             [&](std::string_view known) { return equals_ignoring_case(name, known); });
}

// A body in a URI need not have a Content-Type.
std::string type_of_uri_body(std::string_view body) {
  const auto first_line = trim(cut(trim(body), '\n').first);
  if (first_line.starts_with("--"))
    return "multipart/mixed;boundary=\"" + std::string(first_line.substr(2)) + '"';
  return first_line.starts_with("v=") ? "application/sdp" : "application/xml";
}

// An "&" that was left unescaped splits a body, so of a header that we do not know not even the name stays.
std::string redact_uri_header(std::string_view header, int depth) {
  const auto [name, escaped] = cut(header, '=');
  if (is_plain_uri_header(name)) return std::string(header);
  if (!equals_ignoring_case(name, "body")) return std::string(removed_mark);
  const auto body = percent_decode(escaped);
  const auto kept = body ? redact_body(type_of_uri_body(*body), *body, depth + 1) : std::nullopt;
  return std::string(name) + "=" + (kept ? percent_encode(*kept, "[]") : std::string(removed_mark));
}

// The password of "sip:user:password@host" (RFC 3261 19.1.1).
std::string without_passwords(std::string_view text) {
  std::string kept;
  for (auto at = text.find('@'); at != std::string_view::npos; at = text.find('@')) {
    const auto before = text.substr(0, at);
    const auto uri = before.substr(before.find_last_of("<\" \t\r\n") + 1);
    const auto colon = uri.find(':', uri.find(':') + 1);
    const bool has_one = colon != std::string_view::npos && to_lower(uri.substr(0, 3)) == "sip";
    kept.append(before.substr(0, has_one ? before.size() - uri.size() + colon : at)).append("@");
    text.remove_prefix(at + 1);
  }
  return kept.append(text);
}

// pn-prid is a push token (RFC 8599).
std::string without_secret_parameters(std::string_view text) {
  std::string kept;
  for (auto start = text.find(';'); start != std::string_view::npos; start = text.find(';')) {
    kept.append(text.substr(0, start + 1));
    text.remove_prefix(start + 1);
    const auto end = text.find_first_of("=;,>");
    if (end == std::string_view::npos || text[end] != '=') continue;
    const auto name = trim(text.substr(0, end));
    if (!names_a_secret(name) && !equals_ignoring_case(name, "pn-prid")) continue;
    kept.append(text.substr(0, end + 1)).append(removed_mark);
    text = trim(text.substr(end + 1));
    const auto quoted = text.starts_with('"') ? text.find('"', 1) : 0;
    text.remove_prefix(std::min(text.find_first_of(";,>", quoted), text.size()));
  }
  return kept.append(text);
}

std::string without_secrets(std::string_view text) {
  return without_tokens(without_secret_parameters(without_passwords(text)));
}

}  // namespace

bool names_a_secret(std::string_view name) {
  constexpr auto signs =
      std::to_array<std::string_view>({"auth", "cipher", "cookie", "credential", "crypto", "gktp", "key",
                                       "passw", "pwd", "secret", "security", "token"});
  const std::string lower = to_lower(name);
  return lower == "identity" ||  // RFC 8224
         std::ranges::any_of(signs,
                             [&](std::string_view sign) { return lower.find(sign) != std::string::npos; });
}

std::string without_tokens(std::string_view text) {
  std::string kept;
  for (auto token = find_token(text); !token.empty(); token = find_token(text)) {
    const auto start = static_cast<std::size_t>(token.data() - text.data());
    kept.append(text.substr(0, start)).append(removed_mark);
    text.remove_prefix(start + token.size());
  }
  return kept.append(text);
}

std::string redact_value(std::string_view value, int depth) {
  // An encrypted URI may have a call's key among its headers.
  if (value.find(";alg=128-aes-gcm") != std::string_view::npos) return std::string(removed_mark);
  const auto [uri, headers] = cut(value, '?');
  if (headers.find('=') == std::string_view::npos) return without_secrets(value);
  std::string kept(uri);
  char separator = '?';
  for (const auto header : split(headers, "&")) {
    (kept += separator) += redact_uri_header(header, depth);
    separator = '&';
  }
  return without_secrets(kept);
}

}  // namespace mcptt::server
