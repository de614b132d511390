#include "client/cli/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "stack/base/text.hpp"
#include "stack/http/message.hpp"

namespace mcptt::client {
namespace {

struct Character {
  unsigned code;
  std::size_t length;
};

Character first_character(std::string_view valid_utf8) {
  const auto octet = [&](std::size_t i) -> unsigned { return static_cast<unsigned char>(valid_utf8[i]); };
  if (octet(0) < 0x80) return {octet(0), 1};
  const std::size_t length = 2U + (octet(0) >= 0xe0 ? 1U : 0U) + (octet(0) >= 0xf0 ? 1U : 0U);
  unsigned code = octet(0) & (0x7fU >> length);
  for (std::size_t i = 1; i < length; ++i) code = code << 6U | (octet(i) & 0x3fU);
  return {code, length};
}

// The C0 and C1 controls, the line separators, and those that reverse the direction of writing.
bool steers_display(unsigned code) {
  return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

std::string json_string(std::string_view text) {
  std::string quoted;
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return '"' + printable(quoted) + '"';
}

std::string json_value(const Field& field) {
  if (field.kind == Field::Kind::absent) return "null";
  if (field.kind == Field::Kind::text) return json_string(field.value);
  if (field.kind != Field::Kind::list) return field.value;
  std::string items;
  for (const auto item : split(field.value, " ")) items += (items.empty() ? "" : ",") + json_string(item);
  return '[' + items + ']';
}

// RFC 3339
std::string utc_time(WallTime time) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%T", &parts);
  return fmt::format("{}.{:06}Z", text.data(), time.time_since_epoch() % 1s / 1us);
}

std::string left_over(const Report& report) {
  std::string list;
  for (const Field& field : report.fields) {
    const bool is_truth = field.kind == Field::Kind::truth;
    if (field.value.empty() || (is_truth && field.value == "false")) continue;
    if (report.words.find(fmt::format("{{{}}}", field.name)) != std::string_view::npos) continue;
    list += list.empty() ? "" : ", ";
    for (const char c : field.name) list += c == '_' ? ' ' : c;
    if (!is_truth) list += ": " + field.value;
  }
  return list.empty() ? "" : " (" + list + ")";
}

}  // namespace

bool Field::has(std::string_view wanted) const {
  if (value == wanted) return true;
  const auto items = split(value, " ");
  return kind == Kind::list && std::find(items.begin(), items.end(), wanted) != items.end();
}

const Field* Report::find(std::string_view field) const {
  for (const Field& candidate : fields) {
    if (candidate.name == field) return &candidate;
  }
  return nullptr;
}

std::string Report::in_words() const {
  std::string text;
  for (std::string_view rest = words; !rest.empty();) {
    const auto [literal, after] = cut(rest, '{');
    const auto [placeholder, remainder] = cut(after, '}');
    text += literal;
    if (const Field* field = find(placeholder)) text += field->value.empty() ? "unknown" : field->value;
    rest = remainder;
  }
  return printable(text + left_over(*this));
}

std::string Report::as_json(WallTime time) const {
  std::string json = fmt::format(R"({{"time":"{}","event":"{}")", utc_time(time), name);
  for (const Field& field : fields) json += fmt::format(R"(,"{}":{})", field.name, json_value(field));
  return json + "}";
}

std::string printable(std::string_view text) {
  const std::string valid = http::valid_utf8(text);
  std::string shown;
  for (std::string_view rest = valid; !rest.empty();) {
    const auto [code, length] = first_character(rest);
    shown += steers_display(code) ? fmt::format("\\u{:04x}", code) : std::string(rest.substr(0, length));
    rest.remove_prefix(length);
  }
  return shown;
}

}  // namespace mcptt::client
