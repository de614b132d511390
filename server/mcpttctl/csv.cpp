#include "server/mcpttctl/csv.hpp"

namespace mcptt::ctl {
namespace {

// Apostrophes are looked past, so that a text which only looks guarded comes back as it was.
bool could_be_formula(std::string_view cell) {
  const auto first = cell.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(cell[first]) != std::string::npos;
}

void append_csv_cell(std::string& line, std::string_view cell) {
  // Spreadsheets also split at semicolons and tabs.
  const bool quoted = cell.find_first_of("\",;\t\r\n") != std::string_view::npos || cell.starts_with(' ') ||
                      cell.ends_with(' ');
  if (quoted) line += '"';
  if (could_be_formula(cell)) line += '\'';
  for (const char c : cell) line.append(c == '"' ? 2 : 1, c);
  if (quoted) line += '"';
}

}  // namespace

std::string csv_line(const std::vector<std::string>& cells) {
  std::string line;
  for (const auto& cell : cells) {
    if (&cell != cells.data()) line += ',';
    append_csv_cell(line, cell);
  }
  return line += "\r\n";
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && could_be_formula(cell) ? cell.substr(1) : cell;
}

}  // namespace mcptt::ctl
