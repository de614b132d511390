#pragma once

#include <string_view>

namespace mcptt {

// The cost of turning `written` into `known`. Adding a letter is cheaper than removing one, so an
// abbreviation is nearer to its name than to an unrelated short one.
std::size_t spelling_distance(std::string_view written, std::string_view known);

}  // namespace mcptt
