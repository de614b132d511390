#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"

namespace mcptt::client {

// A named value. Empty text and an empty optional are both absent. A list holds identities, with a space
// between.
struct Field {
  enum class Kind : std::uint8_t { absent, text, number, truth, list };

  Field(std::string_view key, std::string_view text)
      : name(key), value(text), kind(text.empty() ? Kind::absent : Kind::text) {}
  template <std::same_as<bool> T>
  Field(std::string_view key, T truth) : name(key), value(truth ? "true" : "false"), kind(Kind::truth) {}
  template <class T>
    requires(std::is_arithmetic_v<T> && !std::same_as<T, bool>)
  Field(std::string_view key, T number) : name(key), value(std::to_string(number)), kind(Kind::number) {}
  template <class T>
  Field(std::string_view key, const std::optional<T>& maybe)
      : Field(maybe ? Field(key, *maybe) : Field(key, "")) {}
  template <class Of>
  Field(std::string_view key, const Identity<Of>& identity) : Field(key, identity.str()) {}
  template <class Of>
  Field(std::string_view key, const std::vector<Identity<Of>>& identities) : name(key), kind(Kind::list) {
    for (const auto& identity : identities) value += (value.empty() ? "" : " ") + identity.str();
  }

  // Whether that is the value, or one of the list's.
  bool has(std::string_view wanted) const;

  std::string_view name;
  std::string value;
  Kind kind;
};

// An event as the user meets it: in words, as JSON, and in `wait`.
struct Report {
  std::string_view name;
  std::string_view words;  // "{peer}" stands for that field; the fields left over follow in brackets
  std::vector<Field> fields;

  const Field* find(std::string_view field) const;
  // Neither has a line end.
  std::string in_words() const;
  std::string as_json(WallTime time) const;
};

// Valid UTF-8 with \uXXXX for every character that could steer a terminal or end a line.
std::string printable(std::string_view text);

}  // namespace mcptt::client
