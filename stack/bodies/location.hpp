#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

// The location-info body (TS 24.379 F.3).
namespace mcptt::bodies {

// In degrees; north and east are positive.
struct Coordinates {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const Coordinates&) const = default;
};

// A document that holds a Report.
struct Location {
  std::string document;                    // as it came, and as it is passed on
  std::optional<Coordinates> coordinates;  // nothing when they are absent, encrypted or out of range

  bool operator==(const Location&) const = default;
};

enum class ReportType : bool { non_emergency, emergency };

// Nothing when the document is well formed but holds no Report.
Result<std::optional<Location>> read_location(std::string_view xml);

// An error when `position` is not on the globe.
Result<Location> report_location(Coordinates position, ReportType type = ReportType::non_emergency);

}  // namespace mcptt::bodies
