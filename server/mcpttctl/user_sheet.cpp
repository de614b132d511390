#include "server/mcpttctl/user_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/mcpttctl/csv_reader.hpp"
#include "server/mcpttctl/user_columns.hpp"
#include "stack/base/encoding.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

struct SheetHeader {
  char separator = ',';
  CsvRow row;
  std::ptrdiff_t known = 0;  // headings
};

// Excel's way to name the separator is a first line of "sep=;".
std::string_view possible_separators(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  return text.size() > 4 && equals_ignoring_case(text.substr(0, 4), "sep=") ? text.substr(4, 1) : ",;\t|";
}

// Of the first rows, split in each way, the one with the most headings that we know. Any above it are a
// title.
Result<SheetHeader> find_sheet_header(std::string_view text) {
  constexpr int most_rows = 20;
  SheetHeader best;
  std::optional<Error> unreadable;
  for (const char separator : possible_separators(text)) {
    int rows = 0;
    const auto read = read_csv(text, separator, [&](const CsvRow& row) {
      const auto known =
          std::ranges::count_if(row.cells, [](const auto& cell) { return column_headed(cell); });
      // With one column, only the empty cells after it tell the separator.
      const bool splits_more =
          known == best.known && row.line == best.row.line && row.cells.size() > best.row.cells.size();
      if (known > best.known || splits_more) best = {separator, row, known};
      return ++rows < most_rows;
    });
    if (!read && !unreadable) unreadable = read.error();
  }
  if (best.known > 0) return best;
  return tl::unexpected(unreadable.value_or(
      Error{"there is no header row; the first row must name the columns, as in user,name", 1}));
}

Result<std::string> text_of_sheet(std::string_view bytes, std::string_view encoding) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0"))
    return fail("this is a workbook; save its sheet as CSV UTF-8");
  // Text in a code page is hardly ever valid UTF-8 as well.
  const auto as_utf8 = encoding.empty() || !marked_encoding(bytes).empty() ? fail("") : decode_text(bytes);
  if (as_utf8 && decode_text(bytes, encoding).value_or(*as_utf8) != *as_utf8)
    return fail(fmt::format("this file is UTF-8, and not {}; leave out --encoding", encoding));
  auto text = decode_text(bytes, encoding.empty() ? "UTF-8" : encoding);
  if (text || text.error().line == 0) return text;
  const bool may_name = marked_encoding(bytes).empty();
  return fail(fmt::format("{}; save the file as CSV UTF-8{}", text.error().message,
                          may_name ? ", or name its code page, as with --encoding windows-1252" : ""),
              text.error().line);
}

class SheetReader {
 public:
  SheetReader(const SheetHeader& header, std::string_view domain, const SheetVisitor& visit)
      : header_(header.row), domain_(domain), visit_(visit) {}

  // False when it has reported a fault.
  bool read_header() {
    columns_.reserve(header_.cells.size());
    for (const auto& heading : header_.cells) {
      const auto* column = column_headed(heading);
      if (column == nullptr && !heading.empty() && !heading.starts_with('#')) {
        refuse(header_,
               fmt::format(R"(unknown column "{}"; the nearest known is "{}"; a # in front leaves it out)",
                           heading, column_nearest_to(heading).name));
      } else if (column != nullptr && std::ranges::count(columns_, column) > 0) {
        refuse(header_, fmt::format(R"("{}" repeats the column "{}")", heading, column->name));
      }
      columns_.push_back(column);
    }
    if (std::ranges::count(columns_, user_columns().data()) == 0)
      refuse(header_, R"(there is no column "user")");
    return sound_;
  }

  std::optional<UserRow> read_row(const CsvRow& row) {
    if (row.line < header_.line) check_title(row);
    if (row.line <= header_.line || row.cells == header_.cells) return std::nullopt;
    sound_ = true;
    UserRow read{.line = row.line};
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (row.cells[i].empty()) continue;
      if (i < columns_.size() && columns_[i] != nullptr) {
        take(row, *columns_[i], row.cells[i], read);
      } else if (i >= columns_.size() || header_.cells[i].empty()) {
        refuse(row,
               fmt::format("cell {} has no heading; put a cell that holds the separator in quotation marks",
                           i + 1));
      }
    }
    if (sound_ && read.user.empty()) refuse(row, "user: the cell is empty");
    return sound_ ? std::optional(std::move(read)) : std::nullopt;
  }

 private:
  // Sorting a sheet together with its header, or joining two, puts users above it.
  void check_title(const CsvRow& row) {
    const auto place =
        static_cast<std::size_t>(std::ranges::find(columns_, user_columns().data()) - columns_.begin());
    if (place >= row.cells.size() || row.cells[place].empty() ||
        !read_cell(CellKind::user, row.cells[place], domain_))
      return;
    refuse(row,
           fmt::format(
               "this could be a user, but it is above the header in line {}; move it, or if it is a title "
               "put # in front",
               header_.line));
  }

  void take(const CsvRow& row, const UserColumn& column, std::string_view cell, UserRow& read) {
    auto value = read_cell(column.kind, cell, domain_);
    if (!value) return refuse(row, fmt::format("{}: {}", column.name, value.error().message));
    const auto [outer, inner] = cut(column.field, '.');
    if (column.kind == CellKind::user) {
      read.user = std::string_view(value->as_string());
    } else if (inner.empty()) {
      read.patch[outer] = std::move(*value);
    } else {
      read.patch.emplace(outer, boost::json::object()).first->value().as_object()[inner] = std::move(*value);
    }
  }

  void refuse(const CsvRow& row, std::string cause) {
    sound_ = false;
    visit_.fault({std::move(cause), row.line});
  }

  const CsvRow& header_;
  std::string_view domain_;
  const SheetVisitor& visit_;
  std::vector<const UserColumn*> columns_;  // null where there is none to read
  bool sound_ = true;
};

}  // namespace

void read_user_sheet(std::string_view bytes, std::string_view encoding, std::string_view domain,
                     const SheetVisitor& visit) {
  const auto text = text_of_sheet(bytes, encoding);
  if (!text) return visit.fault(text.error());
  const auto header = find_sheet_header(*text);
  if (!header) return visit.fault(header.error());
  SheetReader reader(*header, domain, visit);
  if (!reader.read_header()) return;
  const auto read = read_csv(*text, header->separator, [&](const CsvRow& row) {
    auto user = reader.read_row(row);
    if (!user) return true;
    user->share = static_cast<double>(row.end) / static_cast<double>(text->size());
    return visit.row(std::move(*user));
  });
  if (!read) visit.fault(read.error());
}

}  // namespace mcptt::ctl
