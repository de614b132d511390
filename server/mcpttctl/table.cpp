#include "server/mcpttctl/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/mcpttctl/terminal_text.hpp"

namespace mcptt::ctl {

void print_table(std::vector<TableRow> rows) {
  std::vector<std::size_t> widths;
  for (TableRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i] = row[i].empty() ? "-" : one_line(row[i]);
      widths[i] = std::max(widths[i], display_width(row[i]));
    }
  }
  for (const TableRow& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i)
      line += padded(row[i], i + 1 < row.size() ? widths[i] + 2 : 0);
    fmt::print("{}\n", line);
  }
}

}  // namespace mcptt::ctl
