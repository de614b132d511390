#include "server/mcpttctl/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "server/mcpttctl/json.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

using Row = std::vector<std::string>;

Result<boost::json::array> fetch_items(AdminClient& server, const std::string& path) {
  boost::json::array items;
  std::string next;
  do {
    const auto page =
        server.get(next.empty() ? path : path + "?after=" + percent_encode(next)).and_then(parse_object);
    if (!page) return fail(page);
    const auto* listed = page->if_contains("items");
    if (listed == nullptr || !listed->is_array()) return fail("the server's answer is not a list");
    items.insert(items.end(), listed->get_array().begin(), listed->get_array().end());
    next = text_of(*page, "next");
  } while (!next.empty());
  return items;
}

Row headings(Row columns) {
  for (auto& name : columns) {
    for (char& c : name) c = c == '_' ? ' ' : static_cast<char>(std::toupper(c));
  }
  return columns;
}

Row cells(const boost::json::value& item, const Row& columns) {
  Row row;
  for (const auto& name : columns) {
    const std::string text = item.is_object() ? text_of(item.get_object(), name) : "";
    row.push_back(text.empty() ? "-" : one_line(text));
  }
  return row;
}

void print_table(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const Row& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("{:{}}  ", row[i], widths[i]);
    fmt::print("{}\n", trim(line));
  }
}

}  // namespace

Result<> print_list(AdminClient& server, const std::string& path, const std::vector<std::string>& columns,
                    bool as_json) {
  return fetch_items(server, path).map([&](const boost::json::array& items) {
    if (as_json) return fmt::print("{}\n", serialize(items));
    std::vector<Row> rows{headings(columns)};
    for (const auto& item : items) rows.push_back(cells(item, columns));
    print_table(rows);
  });
}

}  // namespace mcptt::ctl
