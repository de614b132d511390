#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "db/binding.hpp"
#include "stack/base/text.hpp"

// Each kind of value in a backup, as text and back. from_text() is false for what is not of that kind.
namespace mcptt::db::backup {

inline std::string_view to_text(const std::string& value) { return value; }
inline bool from_text(std::string text, std::string& value) {
  value = std::move(text);
  return true;
}

template <class Kind, auto Canonical>
std::string_view to_text(const Identity<Kind, Canonical>& value) {
  return value.str();
}
template <class Kind, auto Canonical>
bool from_text(const std::string& text, Identity<Kind, Canonical>& value) {
  value = Identity<Kind, Canonical>::parse(text).value_or(Identity<Kind, Canonical>());
  return !value.empty();
}

template <std::integral Number>
std::string to_text(Number value) {
  return std::to_string(value);
}
template <std::integral Number>
bool from_text(const std::string& text, Number& value) {
  const auto number = parse_number<Number>(text);
  value = number.value_or(0);
  return number.has_value();
}

inline std::string_view to_text(bool value) { return value ? "true" : "false"; }
inline bool from_text(const std::string& text, bool& value) {
  value = text == "true";
  return text == to_text(value);
}

inline std::string_view to_text(AnswerMode value) {
  return value == AnswerMode::manual ? "manual" : "automatic";
}
inline bool from_text(const std::string& text, AnswerMode& value) {
  value = text == "manual" ? AnswerMode::manual : AnswerMode::automatic;
  return text == to_text(value);
}

inline std::string to_text(WallTime value) { return std::to_string(value.time_since_epoch() / 1us); }
inline bool from_text(const std::string& text, WallTime& value) {
  constexpr std::int64_t latest = WallTime::max().time_since_epoch() / 1us;
  std::int64_t count = 0;
  if (!from_text(text, count) || count > latest || count < -latest) return false;
  value = WallTime(std::chrono::microseconds(count));
  return true;
}

inline std::string to_text(const Flow& value) {
  return ListenAddress{value.protocol, value.local}.to_string() + " " + value.remote.to_string() + " " +
         std::to_string(value.connection);
}
inline bool from_text(const std::string& text, Flow& value) {
  const auto parts = split(text, " ");
  if (parts.size() != 3) return false;
  const auto listener = ListenAddress::parse(parts[0]);
  const auto remote = Address::parse(parts[1]);
  const auto connection = parse_number<std::uint64_t>(parts[2]);
  if (!listener || !remote || !connection) return false;
  value = {listener->protocol, listener->address, *remote, *connection};
  return true;
}

}  // namespace mcptt::db::backup
