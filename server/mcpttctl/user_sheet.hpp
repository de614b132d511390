#pragma once

#include <boost/json/object.hpp>
#include <functional>

#include "stack/base/result.hpp"

namespace mcptt::ctl {

struct UserRow {
  int line = 0;
  double share = 0;  // of the sheet, that has been read
  std::string user;
  boost::json::object patch;  // on the user's JSON profile
};

struct SheetVisitor {
  std::function<bool(UserRow)> row;  // returns whether to go on
  std::function<void(Error)> fault;
};

// A CSV file of users, as docs/import.md has it. An empty `encoding` is UTF-8. A row with a fault is left
// out.
void read_user_sheet(std::string_view bytes, std::string_view encoding, std::string_view domain,
                     const SheetVisitor& visit);

}  // namespace mcptt::ctl
