// Secrets in SIP messages, multipart bodies and SDP.
#include <fmt/core.h>

#include <algorithm>

#include "server/trace/redaction.hpp"
#include "stack/bodies/media_type.hpp"
#include "stack/bodies/multipart.hpp"
#include "stack/sip/parser.hpp"

namespace mcptt::server {
namespace {

// A client's multipart, in a REGISTER, in the core's multipart, is three deep.
constexpr int deepest_traced_body = 6;

bool is_plain_name(std::string_view name) {
  return !name.empty() && name.size() <= 64 && std::ranges::all_of(name, [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' ||
           c == '_' || c == '.';
  });
}

bool has_control_characters(std::string_view line) {
  return std::ranges::any_of(line, [](char c) { return static_cast<unsigned char>(c) < ' ' && c != '\t'; });
}

// Each header as one line, up to the empty one.
std::vector<std::string> unfolded_headers(std::string_view head) {
  std::vector<std::string> headers;
  while (!head.empty()) {
    const auto [line, rest] = cut(head, '\n');
    head = rest;
    if (trim(line).empty()) continue;
    if (headers.empty() || (line.front() != ' ' && line.front() != '\t')) {
      headers.emplace_back(trim(line));
    } else {
      headers.back().append(" ").append(trim(line));
    }
  }
  return headers;
}

// Where there are angle brackets, the URIs are between them.
std::string redact_header_value(std::string_view value, int depth) {
  if (value.find('<') == std::string_view::npos) return redact_value(value, depth);
  std::string kept;
  for (auto open = value.find('<'); open != std::string_view::npos; open = value.find('<')) {
    const auto close = std::min(value.find('>', open), value.size());
    kept.append(redact_value(value.substr(0, open + 1), depth));
    kept.append(redact_value(value.substr(open + 1, close - open - 1), depth));
    value.remove_prefix(close);
  }
  return kept.append(redact_value(value, depth));
}

// Headers and a body: a message without its first line, or a part.
std::string redact_entity(std::string_view head, std::string_view body, int depth) {
  const auto headers = unfolded_headers(head);
  const auto is = [](std::string_view header, std::string_view name, std::string_view compact) {
    const auto given = trim(cut(header, ':').first);
    return equals_ignoring_case(given, name) || equals_ignoring_case(given, compact);
  };
  const auto typed =
      std::ranges::find_if(headers, [&](const auto& one) { return is(one, "Content-Type", "c"); });
  const auto type = typed == headers.end() ? std::string_view() : trim(cut(*typed, ':').second);
  auto content = trim(body).empty() ? std::string(body) : redact_body(type, body, depth + 1);
  // A dissector would call a mark under the old type malformed, and likewise one under a header's old name.
  const bool replaced = !content;
  if (replaced) {
    content = fmt::format(
        "{} {} octets of {}\r\n", removed_mark, body.size(),
        type.empty() || has_control_characters(type) ? "no type" : without_tokens(cut(type, ';').first));
  }

  std::string kept;
  for (const auto& header : headers) {
    const auto [name, value] = cut(header, ':');
    if (name.size() == header.size() || !is_plain_name(trim(name))) {
      kept.append("Removed: a line that is no header");
    } else if (is(header, "Content-Length", "l")) {
      kept.append(name).append(": ").append(std::to_string(content->size()));
    } else if (replaced && is(header, "Content-Type", "c")) {
      kept.append(name).append(": text/plain");
    } else if (names_a_secret(trim(name)) || has_control_characters(value)) {
      kept.append("Removed: ").append(without_tokens(name));
    } else {
      kept.append(without_tokens(name)).append(":").append(redact_header_value(value, depth));
    }
    kept.append("\r\n");
  }
  return kept.append("\r\n").append(*content);
}

// The preamble and the epilogue go, since nothing says what they are.
std::optional<std::string> redact_parts(std::string_view content_type, std::string_view body, int depth) {
  const auto parts = bodies::split_parts(content_type, body);
  if (!parts || parts->empty()) return std::nullopt;
  std::string kept;
  std::string_view delimiter;
  std::size_t done = 0;
  for (const auto& part : *parts) {
    const auto start = static_cast<std::size_t>(part.content.data() - body.data());
    auto before = body.substr(done, start - done);
    before.remove_prefix(before.rfind("\n--") + 1);
    const auto [line, head] = cut(before, '\n');
    delimiter = trim(line);
    if (delimiter.size() < 3 || content_type.find(delimiter.substr(2)) == std::string_view::npos)
      return std::nullopt;
    kept.append(without_tokens(delimiter))
        .append("\r\n")
        .append(redact_entity(head, part.content, depth))
        .append("\r\n");
    done = start + part.content.size();
  }
  return kept.append(without_tokens(delimiter)).append("--\r\n");
}

std::optional<std::string> redact_sdp(std::string_view sdp) {
  std::string kept;
  for (const auto line : split(sdp, "\r\n")) {
    if (line.size() < 2 || line[1] != '=' || has_control_characters(line)) return std::nullopt;
    const auto name = line.substr(0, line.find_first_of(": \t=", 3)).substr(2);
    const auto type = to_lower(line.substr(0, 1));
    if (type == "k") {
      kept.append("a=removed:k");
    } else if (type == "a" && names_a_secret(name)) {
      kept.append("a=removed:").append(is_plain_name(trim(name)) ? trim(name) : "");
    } else {
      kept.append(line);
    }
    kept.append("\r\n");
  }
  return without_tokens(kept);
}

std::optional<std::string> redact_start_line(std::string_view line, int depth) {
  if (has_control_characters(line)) return std::nullopt;
  const auto [first, rest] = cut(line, ' ');
  if (equals_ignoring_case(first, "SIP/2.0")) return redact_value(line, depth);
  const auto [uri, version] = cut(rest, ' ');
  if (!is_plain_name(first) || version.size() != 7 || !to_lower(version).starts_with("sip/"))
    return std::nullopt;
  return fmt::format("{} {} {}", without_tokens(first), redact_value(uri, depth), version);
}

}  // namespace

std::string redact_sip(std::string_view message, int depth) {
  message.remove_prefix(std::min(message.find_first_not_of("\r\n"), message.size()));
  const auto head = message.substr(0, sip::find_body(message));
  auto body = message.substr(head.size());
  if (const auto length = sip::declared_length(head); length && *length) body = body.substr(0, **length);

  const auto [line, headers] = cut(head, '\n');
  const auto start = redact_start_line(trim(line), depth);
  if (!start) return fmt::format("{} {} octets that are not SIP\r\n", removed_mark, message.size());
  return *start + "\r\n" + redact_entity(headers, body, depth);
}

std::optional<std::string> redact_body(std::string_view content_type, std::string_view body, int depth) {
  if (depth > deepest_traced_body) return std::nullopt;
  const auto type = to_lower(trim(cut(content_type, ';').first));
  if (type.starts_with("multipart/")) return redact_parts(content_type, body, depth);
  if (type == bodies::media_type::sdp) return redact_sdp(body);
  if (type == bodies::media_type::sip_message || type == "message/sipfrag") return redact_sip(body, depth);
  if (type.ends_with("xml") || type == "application/vnd.3gpp.mcptt-info") return redact_xml(body, depth);
  return std::nullopt;
}

}  // namespace mcptt::server
