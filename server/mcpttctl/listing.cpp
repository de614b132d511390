#include "server/mcpttctl/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "server/mcpttctl/csv.hpp"
#include "server/mcpttctl/table.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

TableRow as_headings(TableRow columns) {
  for (auto& name : columns) {
    for (char& c : name) c = c == '_' ? ' ' : static_cast<char>(std::toupper(c));
  }
  return columns;
}

TableRow cells_of(const boost::json::object& item, const TableRow& columns) {
  TableRow row;
  row.reserve(columns.size());
  for (const auto& name : columns) row.push_back(cell_of(item, name));
  return row;
}

void print_csv(std::vector<TableRow> rows) {
  for (TableRow& row : rows) {
    for (auto& cell : row) cell = one_line(cell);
    fmt::print("{}", csv_line(row));
  }
}

// For a person, so it stays out of a pipe.
void print_remark(std::string_view text) {
  std::fflush(stdout);
  fmt::print(stderr, "{}\n", text);
}

}  // namespace

Result<> for_each_page(AdminClient& server, const std::string& path, const TakeObject& take) {
  std::string next;
  do {
    std::string target = path;
    add_parameter(target, "after", next);
    const auto page = server.get(target).and_then(parse_object);
    if (!page) return fail(page);
    const auto* listed = page->if_contains("items");
    if (listed == nullptr || !listed->is_array()) return fail("the server's answer is not a list");
    next = take(*page) ? text_of(*page, "next") : "";
  } while (!next.empty());
  return {};
}

Result<> for_each_item(AdminClient& server, const std::string& path, const TakeObject& take) {
  return for_each_page(server, path, [&](const boost::json::object& page) {
    return std::ranges::all_of(objects_in(page, "items"), take);
  });
}

Result<Exit> print_list(AdminClient& server, const Invocation& given, const Listing& listing) {
  std::vector<boost::json::object> items;
  const auto fetched = for_each_item(server, listing.path, [&](const boost::json::object& item) {
    items.push_back(item);
    return items.size() <= listing.most;  // one more shows that there are more
  });
  if (!fetched) return fail(fetched);
  const bool more = items.size() > listing.most;
  if (more) items.pop_back();
  const Exit status = print_items(given, listing, std::move(items));
  if (more && !given.has("--limit"))
    print_remark(fmt::format("These are the newest {}. For more, give --limit or --all.", listing.most));
  return status;
}

Exit print_items(const Invocation& given, const Listing& listing, std::vector<boost::json::object> items) {
  const Exit status = items.empty() ? Exit::no : Exit::done;
  const bool csv = given.has(csv_option.name);
  if (given.json) {
    fmt::print("{}\n", serialize(boost::json::array(items.begin(), items.end())));
    return status;
  }
  const std::string names = fmt::format("{} {}", listing.columns, csv ? listing.csv_columns : "");
  const auto words = split(names, " ");
  const TableRow columns(words.begin(), words.end());
  std::vector<TableRow> rows{csv ? columns : as_headings(columns)};
  rows.reserve(items.size() + 1);
  for (auto& item : items) {
    if (listing.simplify != nullptr) listing.simplify(item);
    rows.push_back(cells_of(item, columns));
  }
  if (csv) {
    print_csv(std::move(rows));
    return status;
  }
  print_table(std::move(rows));
  if (items.empty()) print_remark(listing.if_empty);
  return status;
}

Result<> add_user_parameter(AdminClient& server, const Invocation& given, std::string_view name,
                            std::string& path) {
  const std::string option = fmt::format("--{}", name);
  if (!given.has(option)) return {};
  return server.user_named(given.value(option)).map([&](const McpttId& user) {
    add_parameter(path, name, user.str());
  });
}

std::string cell_of(const boost::json::object& item, std::string_view name) {
  const auto* member = item.if_contains(name);
  if (member == nullptr || !member->is_array()) return text_of(item, name);
  std::string text;
  for (const auto& element : member->get_array()) {
    if (!text.empty()) text += ' ';
    text += element.is_string() ? std::string(element.get_string()) : serialize(element);
  }
  return text;
}

}  // namespace mcptt::ctl
