#pragma once

#include <string>
#include <vector>

namespace mcptt::ctl {

using TableRow = std::vector<std::string>;

// In aligned columns, with "-" for an empty cell. Cells may hold any bytes.
void print_table(std::vector<TableRow> rows);

}  // namespace mcptt::ctl
