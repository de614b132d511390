#include "server/mcpttctl/export_users.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "server/mcpttctl/csv.hpp"
#include "server/mcpttctl/json.hpp"
#include "server/mcpttctl/listing.hpp"
#include "server/mcpttctl/user_columns.hpp"

namespace mcptt::ctl {
namespace {

template <class CellOf>
std::string sheet_line(const CellOf& cell_of) {
  std::vector<std::string> cells;
  cells.reserve(user_columns().size());
  for (const auto& column : user_columns()) cells.push_back(cell_of(column));
  return csv_line(cells);
}

std::string exported_cell(const boost::json::value& profile, const UserColumn& column) {
  const auto* value = &profile;
  for (const auto name : split(column.field, ".")) {
    value = value->is_object() ? value->get_object().if_contains(name) : nullptr;
    if (value == nullptr) return "";
  }
  return write_cell(column.kind, *value);
}

}  // namespace

Result<std::size_t> export_users(AdminClient& server, const std::string& path) {
  // Without the mark, Excel reads the file in the machine's code page.
  std::string sheet = "\xef\xbb\xbf" + sheet_line([](const UserColumn& column) { return column.name; });
  std::size_t users = 0;
  std::optional<Error> unreadable;
  auto listed = for_each_item(server, "users?profiles=true", [&](const boost::json::object& user) {
    const auto* profile = user.if_contains("profile");
    if (profile == nullptr || !profile->is_object()) {
      unreadable = Error{fmt::format("the server cannot read the profile of {}", text_of(user, "mcptt_id"))};
      return false;
    }
    sheet += sheet_line([&](const UserColumn& column) { return exported_cell(*profile, column); });
    ++users;
    return true;
  });
  if (!listed) return fail(listed);
  if (unreadable) return tl::unexpected(*unreadable);
  if (path == "-") {
    const bool written = std::fwrite(sheet.data(), 1, sheet.size(), stdout) == sheet.size();
    return written ? Result<std::size_t>(users) : fail("cannot write to standard output");
  }
  std::ofstream file(path, std::ios::binary);
  file << sheet;
  file.close();
  if (!file) return fail(fmt::format("cannot write {}: {}", path, std::generic_category().message(errno)));
  return users;
}

}  // namespace mcptt::ctl
