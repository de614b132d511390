#pragma once

#include <string_view>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"

namespace mcptt::policy {

// An xs:duration such as "PT1M30.5S" (XML Schema 2, 3.2.6). A year counts as 365 days and a month as 30.
// More than 100 years is refused, so that a deadline cannot overflow. The error is worded to follow a name.
Result<Duration> parse_xml_duration(std::string_view text);

}  // namespace mcptt::policy
