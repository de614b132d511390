#include "stack/bodies/multipart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "stack/base/text.hpp"
#include "stack/bodies/media_type.hpp"

namespace mcptt::bodies {
namespace {

constexpr auto nowhere = std::string_view::npos;

std::string media_type_of(std::string_view content_type) {
  auto type = to_lower(cut(content_type, ';').first);
  std::erase_if(type, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  // TS 24.379 prints it both ways.
  if (type == "application/vnd.3gpp.mcptt-info") return std::string(media_type::mcptt_info);
  return type;
}

// Unlike find_parameter(), this knows that a quoted value may hold a semicolon.
std::string_view boundary_of(std::string_view content_type) {
  auto parameters = cut(content_type, ';').second;
  while (!parameters.empty()) {
    const auto name = parameters.substr(0, parameters.find_first_of("=;"));
    auto rest = parameters.substr(name.size());
    if (rest.starts_with('=')) rest = trim(rest.substr(1));
    const bool quoted = rest.starts_with('"');
    const auto [value, after] = quoted ? cut(rest.substr(1), '"') : cut(rest, ';');
    if (equals_ignoring_case(trim(name), "boundary")) return trim(value);
    parameters = quoted ? cut(after, ';').second : after;
  }
  return {};
}

struct Delimiter {
  std::string_view before;  // with the line end that belongs to the delimiter
  std::string_view after;   // from the next line on
  bool closes;
  bool crlf;
};

// The first line that is a delimiter and nothing more (RFC 2046 5.1.1).
std::optional<Delimiter> find_delimiter(std::string_view text, std::string_view boundary) {
  for (auto rest = text; !rest.empty();) {
    const auto [line, after] = cut(rest, '\n');
    if (line.starts_with("--") && line.substr(2).starts_with(boundary)) {
      if (const auto tail = trim(line.substr(2 + boundary.size())); tail.empty() || tail == "--") {
        return Delimiter{text.substr(0, text.size() - rest.size()), after, !tail.empty(),
                         line.ends_with('\r')};
      }
    }
    rest = after;
  }
  return std::nullopt;
}

// Where lines end in a bare LF, a CR before it is the last octet of the content.
std::string_view without_line_end(std::string_view text, bool crlf) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  if (crlf && text.ends_with('\r')) text.remove_suffix(1);
  return text;
}

// Takes one header off `text`, with the lines that continue it. Empty for the line that ends the headers.
std::string_view take_header(std::string_view& text) {
  auto end = text.find('\n');
  if (!trim(text.substr(0, end)).empty()) {
    while (end < text.size() - 1 && (text[end + 1] == ' ' || text[end + 1] == '\t'))
      end = text.find('\n', end + 1);
  }
  const auto header = trim(text.substr(0, end));
  text.remove_prefix(end == nowhere ? text.size() : end + 1);
  return header;
}

bool is_header_name(std::string_view name) {
  return !name.empty() && std::all_of(name.begin(), name.end(),
                                      [](char c) { return c > ' ' && c <= '~' && c != '<' && c != '='; });
}

std::string_view without_angle_brackets(std::string_view id) {
  return id.starts_with('<') && id.ends_with('>') ? id.substr(1, id.size() - 2) : id;
}

// A part's own Content-Length is ignored: the delimiter decides. Nothing when its headers do not end.
std::optional<Part> read_part_headers(std::string_view text) {
  Part part{.type = "text/plain"};
  for (auto header = take_header(text); !header.empty(); header = take_header(text)) {
    const auto [written_name, value] = cut(header, ':');
    const auto name = trim(written_name);
    if (written_name.size() == header.size() || !is_header_name(name)) return std::nullopt;
    if (equals_ignoring_case(name, "Content-Type") || equals_ignoring_case(name, "c")) {
      part.type = media_type_of(value);
    } else if (equals_ignoring_case(name, "Content-ID")) {
      part.id = without_angle_brackets(trim(value));
    } else if (equals_ignoring_case(name, "Content-Disposition")) {
      part.disposition = trim(value);
    }
  }
  part.content = text;
  return part;
}

Result<std::vector<Part>> split_at(std::string_view boundary, std::string_view body) {
  auto opening = find_delimiter(body, boundary);
  if (!opening) return fail("the multipart body does not hold its boundary");
  std::vector<Part> parts;
  parts.reserve(4);
  while (opening && !opening->closes && !trim(opening->after).empty()) {
    if (parts.size() == most_parts) return fail(fmt::format("the body has more than {} parts", most_parts));
    const auto next = find_delimiter(opening->after, boundary);
    auto part = read_part_headers(next ? without_line_end(next->before, opening->crlf) : opening->after);
    if (!part) return fail(fmt::format("part {} has no empty line after its headers", parts.size() + 1));
    parts.push_back(std::move(*part));
    opening = next;
  }
  return parts;
}

// A hash of the contents comes next, because a peer can put any list of fixed candidates into a part.
std::string unused_boundary(std::span<const OutgoingPart> parts) {
  std::string boundary = "mcptt-boundary";
  const auto holds_it = [&](const OutgoingPart& part) { return part.content.find(boundary) != nowhere; };
  for (std::size_t seed = 0; std::any_of(parts.begin(), parts.end(), holds_it); ++seed) {
    for (const auto& part : parts) seed = seed * 31 + std::hash<std::string_view>{}(part.content);
    boundary = fmt::format("mcptt-{:016x}", seed);
  }
  return boundary;
}

}  // namespace

Result<std::vector<Part>> split_parts(std::string_view content_type, std::string_view body) {
  if (trim(body).empty()) return {};
  auto type = media_type_of(content_type);
  if (!type.starts_with("multipart/")) {
    std::vector<Part> whole;
    whole.push_back({.type = std::move(type), .content = body});
    return whole;
  }
  const auto boundary = boundary_of(content_type);
  if (boundary.empty()) return fail("the multipart type names no boundary");
  return split_at(boundary, body);
}

const Part* find_part(std::span<const Part> parts, std::string_view type) {
  const auto found =
      std::find_if(parts.begin(), parts.end(), [&](const Part& part) { return part.type == type; });
  return found == parts.end() ? nullptr : &*found;
}

WrittenBody join_parts(std::span<const OutgoingPart> parts) {
  if (parts.empty()) return {};
  if (parts.size() == 1) {
    return {std::string(parts[0].type), std::string(parts[0].content), std::string(parts[0].disposition),
            std::string(parts[0].id)};
  }
  constexpr std::size_t room_for_headers = 160;
  std::size_t size = 0;
  for (const auto& part : parts) size += part.content.size() + room_for_headers;

  const auto boundary = unused_boundary(parts);
  std::string bytes;
  bytes.reserve(size);
  for (const auto& part : parts) {
    bytes.append("--").append(boundary).append("\r\nContent-Type: ").append(part.type);
    if (!part.disposition.empty()) bytes.append("\r\nContent-Disposition: ").append(part.disposition);
    if (!part.id.empty()) bytes.append("\r\nContent-ID: <").append(part.id).append(">");
    bytes.append("\r\n\r\n").append(part.content).append("\r\n");
  }
  bytes.append("--").append(boundary).append("--\r\n");
  return {fmt::format("{};boundary={}", media_type::multipart, boundary), std::move(bytes)};
}

}  // namespace mcptt::bodies
