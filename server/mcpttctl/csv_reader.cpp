#include "server/mcpttctl/csv_reader.hpp"

#include <csv.h>

#include <algorithm>
#include <memory>

namespace mcptt::ctl {
namespace {

// Text pasted from a web page brings no-break and zero-width spaces.
std::string_view without_blanks(std::string_view cell) {
  for (std::size_t before = 0; before != cell.size();) {
    before = cell.size();
    for (const std::string_view blank :
         {" ", "\t", "\r", "\n", "\u00a0", "\u200b", "\u202f", "\u3000", "\ufeff"}) {
      if (cell.starts_with(blank)) cell.remove_prefix(blank.size());
      if (cell.ends_with(blank)) cell.remove_suffix(blank.size());
    }
  }
  return cell;
}

struct CsvRowMaker {
  static void on_cell(void* bytes, std::size_t size, void* self) {
    static_cast<CsvRowMaker*>(self)->row.cells.emplace_back(
        without_blanks({static_cast<char*>(bytes), size}));
  }
  static void on_row_end(int /*character*/, void* self) { static_cast<CsvRowMaker*>(self)->whole = true; }

  // Whether to go on.
  bool hand_over(const std::function<bool(const CsvRow&)>& visit, int next_line) {
    if (!std::exchange(whole, false)) return true;
    const bool going_on = std::ranges::all_of(row.cells, &std::string::empty) || visit(row);
    row.cells.clear();
    row.line = next_line;
    return going_on;
  }

  CsvRow row{.line = 1};
  bool whole = false;
};

}  // namespace

// libcsv does not count lines, so it gets one at a time.
Result<> read_csv(std::string_view text, char separator, const std::function<bool(const CsvRow&)>& visit) {
  csv_parser parser{};
  csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> in_use(&parser, csv_free);
  csv_set_delim(&parser, static_cast<unsigned char>(separator));
  csv_set_space_func(&parser, [](unsigned char c) { return c == ' ' ? 1 : 0; });

  CsvRowMaker maker;
  for (int line = 1; maker.row.end < text.size(); ++line) {
    const auto rest = text.substr(maker.row.end);
    const auto size = std::min(rest.find_first_of("\r\n"), rest.size() - 1) + 1;
    maker.row.end += size + (rest.substr(size - 1).starts_with("\r\n") ? 1 : 0);
    std::string piece(rest.substr(0, size));
    if (piece.back() == '\r') piece.back() = '\n';
    if (csv_parse(&parser, piece.data(), size, CsvRowMaker::on_cell, CsvRowMaker::on_row_end, &maker) !=
        size) {
      return fail(
          R"(a quotation mark is out of place; put the whole cell in marks, and double any within it: "Bo ""B"" Li")",
          maker.row.line);
    }
    if (!maker.hand_over(visit, line + 1)) return {};
  }
  if (csv_fini(&parser, CsvRowMaker::on_cell, CsvRowMaker::on_row_end, &maker) != 0)
    return fail("a quotation mark is never closed", maker.row.line);
  maker.hand_over(visit, 0);
  return {};
}

}  // namespace mcptt::ctl
