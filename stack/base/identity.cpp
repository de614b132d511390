#include "stack/base/identity.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt {
namespace {

// Floor control carries an MCPTT ID in a field with a one-octet length.
constexpr std::size_t longest_identity = 255;

bool is_plain(std::string_view text) {
  return std::none_of(text.begin(), text.end(), [](char c) {
    return static_cast<unsigned char>(c) <= ' ' || c == '\x7f' || c == '<' || c == '>' || c == '"';
  });
}

bool consists_of(std::string_view text, std::string_view characters) {
  return !text.empty() && text.find_first_not_of(characters) == std::string_view::npos;
}

std::optional<std::string> canonical_host(std::string_view text) {
  std::string host = to_lower(text.substr(0, text.find_first_of(";?")));
  if (!consists_of(host, "abcdefghijklmnopqrstuvwxyz0123456789.-_:[]")) return std::nullopt;
  return host;
}

std::optional<std::string> canonical_sip(std::string_view scheme, std::string_view rest) {
  const auto at = rest.find('@');
  const auto host = canonical_host(at == std::string_view::npos ? rest : rest.substr(at + 1));
  if (!host) return std::nullopt;
  std::string uri(scheme);
  if (at != std::string_view::npos) {
    const auto user = percent_decode(rest.substr(0, at));
    if (!user || user->empty()) return std::nullopt;
    uri += percent_encode(*user, "!*'()&=+$,;/");
    uri += '@';
  }
  return uri += *host;
}

std::optional<std::string> canonical_tel(std::string_view rest) {
  const auto [written, parameters] = cut(rest, ';');
  std::string number = to_lower(written);
  std::erase_if(number, [](char c) { return c == '-' || c == '.' || c == '(' || c == ')'; });
  const bool global = number.starts_with('+');
  if (!consists_of(std::string_view(number).substr(global ? 1 : 0), "0123456789abcdef*#"))
    return std::nullopt;
  std::string uri = "tel:" + number;
  for (const std::string_view name : {"ext", "phone-context"}) {
    const auto escaped = find_parameter(parameters, name);
    if (!escaped) continue;
    const auto value = percent_decode(*escaped);
    if (!value) return std::nullopt;
    ((uri += ';') += name) += '=' + percent_encode(to_lower(*value), "+");
  }
  return uri;
}

}  // namespace

std::optional<std::string> canonical_uri(std::string_view text) {
  text = trim(text);
  if (!is_plain(text)) return std::nullopt;
  const auto [scheme, rest] = cut(text, ':');
  std::optional<std::string> uri;
  if (equals_ignoring_case(scheme, "sip")) uri = canonical_sip("sip:", rest);
  if (equals_ignoring_case(scheme, "sips")) uri = canonical_sip("sips:", rest);
  if (equals_ignoring_case(scheme, "tel")) uri = canonical_tel(rest);
  if (uri && uri->size() > longest_identity) return std::nullopt;
  return uri;
}

std::optional<std::string> canonical_client_id(std::string_view text) {
  text = trim(text);
  const bool ascii = std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; });
  if (text.empty() || text.size() > longest_identity || !ascii || !is_plain(text)) return std::nullopt;
  return to_lower(text);
}

}  // namespace mcptt
