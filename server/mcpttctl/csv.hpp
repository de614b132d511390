#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mcptt::ctl {

// One record of RFC 4180, with its CRLF. A cell that a spreadsheet would run as a formula gets an apostrophe
// in front.
std::string csv_line(const std::vector<std::string>& cells);

// `cell` as it was before csv_line() guarded it.
std::string_view without_formula_guard(std::string_view cell);

}  // namespace mcptt::ctl
