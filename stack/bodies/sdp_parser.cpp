#include "stack/bodies/sdp_parser.hpp"

#include <fmt/core.h>
#include <sofia-sip/sdp.h>

#include <algorithm>
#include <cstdint>

#include "stack/base/text.hpp"

namespace mcptt::bodies {
namespace {

// RFC 4566 9
bool is_sdp_token(std::string_view text, std::string_view also = {}) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           std::string_view("!#$%&'*+-.^_`{|}~").find(c) != std::string_view::npos ||
           also.find(c) != std::string_view::npos;
  });
}

std::string_view take_word(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  const auto [word, rest] = cut(text, ' ');
  text = rest;
  return word;
}

// Given a format that is no token, sofia-sip can loop and allocate for ever.
bool is_media_field(std::string_view text) {
  if (!is_sdp_token(take_word(text))) return false;
  const auto ports = take_word(text);
  const auto [port, count] = cut(ports, '/');
  if (!parse_number<std::uint16_t>(port) || (port != ports && !parse_number<std::uint16_t>(count)))
    return false;
  const auto protocol = take_word(text);
  if (!is_sdp_token(protocol, "/") || protocol.starts_with('/') || text.empty()) return false;
  while (!text.empty()) {
    if (!is_sdp_token(take_word(text))) return false;
  }
  return true;
}

Result<> check_sdp_line(std::string_view line, int number) {
  const auto is_control = [](unsigned char c) { return c < ' ' && c != '\t'; };
  if (std::any_of(line.begin(), line.end(), is_control))
    return fail("a control character is not allowed", number);
  if (line.size() < 2 || line[1] != '=' ||
      std::string_view("vosiuepcbtrzkam").find(line[0]) == std::string_view::npos) {
    return fail("this is not a line of SDP", number);
  }
  if (line[0] == 'm' && !is_media_field(line.substr(2))) {
    return fail("m= needs a media type, a port, a protocol and formats", number);
  }
  return {};
}

// Of the bandwidths only AS is let through, because Debian's sofia-sip mislabels their kinds.
bool is_used(std::string_view line) {
  if (line[0] == 'b') return cut(line, ':').first == "b=AS";
  return std::string_view("vocam").find(line[0]) != std::string_view::npos;
}

// The lines that we use, checked and trimmed. The others are left empty, so that line numbers still hold.
Result<std::string> screen_sdp(std::string_view text) {
  if (text.size() > SdpParser::most_octets)
    return fail(fmt::format("over {} octets", SdpParser::most_octets));
  std::string screened;
  screened.reserve(text.size() + 1);
  for (int number = 1; !text.empty(); ++number) {
    if (number > SdpParser::most_lines)
      return fail(fmt::format("over {} lines", SdpParser::most_lines), number);
    const auto [written, rest] = cut(text, '\n');
    if (const auto line = trim(written); !line.empty()) {
      if (const auto checked = check_sdp_line(line, number); !checked) return fail(checked);
      if (is_used(line)) screened += line;
    }
    screened += '\n';
    text = rest;
  }
  if (!trim(screened).starts_with("v=0")) return fail("the first line is not v=0", 1);
  return screened;
}

std::string_view first_lines(std::string_view text, int count) {
  auto rest = text;
  while (count-- > 0) rest = cut(rest, '\n').second;
  return text.substr(0, text.size() - rest.size());
}

}  // namespace

void SdpParser::Free::operator()(sdp_parser_s* parser) const { sdp_parser_free(parser); }

SdpParser::SdpParser(std::string_view screened, int flags) {
  screened = trim(screened);
  parser_.reset(sdp_parse(nullptr, screened.data(), static_cast<issize_t>(screened.size()), flags));
}

const sdp_session_s& SdpParser::session() const { return *sdp_session(parser_.get()); }

const char* SdpParser::error() const { return sdp_parsing_error(parser_.get()); }

// sofia-sip names no line, so look for the shortest start that it refuses. 0 when a line is missing instead.
int SdpParser::first_bad_line(std::string_view screened) {
  const auto refused = [&](int count) {
    const auto start = first_lines(screened, count);
    return !trim(start).empty() && SdpParser(start, sdp_f_insane).error() != nullptr;
  };
  int good = 0;
  int bad = most_lines;
  if (!refused(bad)) return 0;
  while (bad - good > 1) {
    const int middle = (good + bad) / 2;
    (refused(middle) ? bad : good) = middle;
  }
  return bad;
}

Result<SdpParser> SdpParser::parse(std::string_view text) {
  const auto screened = screen_sdp(text);
  if (!screened) return fail(screened);
  SdpParser parser(*screened, 0);
  if (parser.error() == nullptr) return parser;
  // The message may quote the peer.
  return fail(percent_encode(parser.error(), " =:/<>()"), first_bad_line(*screened));
}

}  // namespace mcptt::bodies
