#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/answer_mode.hpp"
#include "stack/base/result.hpp"

// The poc-settings body (RFC 4354, TS 24.379 7.4.1).
namespace mcptt::bodies {

// One client's settings.
struct SettingsEntity {
  std::string id;  // meant to be the client ID, but some clients send any text
  std::optional<AnswerMode> answer_mode;
  std::optional<std::uint8_t> profile_index;

  bool operator==(const SettingsEntity&) const = default;
};

struct PocSettings {
  std::vector<SettingsEntity> entities;

  bool operator==(const PocSettings&) const = default;
};

Result<PocSettings> read_poc_settings(std::string_view xml);
std::string write_poc_settings(const PocSettings& settings);

}  // namespace mcptt::bodies
