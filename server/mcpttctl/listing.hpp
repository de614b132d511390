#pragma once

#include <functional>
#include <limits>

#include "server/mcpttctl/subcommands.hpp"

namespace mcptt::ctl {

// These follow a list from page to page, for as long as `take` gives true. `path` may have a query.
using TakeObject = std::function<bool(const boost::json::object&)>;
Result<> for_each_page(AdminClient& server, const std::string& path, const TakeObject& take);
Result<> for_each_item(AdminClient& server, const std::string& path, const TakeObject& take);

struct Listing {
  std::string path;
  std::string_view columns;      // the members that a table shows, with spaces between them
  std::string_view csv_columns;  // those that CSV adds
  std::string_view if_empty;
  void (*simplify)(boost::json::object& item) = nullptr;  // for a table and for CSV
  std::size_t most = std::numeric_limits<std::size_t>::max();
};

inline constexpr OptionRow csv_option{"--csv", "", "Print CSV"};

// As a table, as one JSON array, or as CSV. Exit::no when it is empty.
Result<Exit> print_list(AdminClient& server, const Invocation& given, const Listing& listing);
Exit print_items(const Invocation& given, const Listing& listing, std::vector<boost::json::object> items);

// Adds the user that the option --NAME names, if it was given, to the query as NAME.
Result<> add_user_parameter(AdminClient& server, const Invocation& given, std::string_view name,
                            std::string& path);

// A member for a cell: an array's elements have spaces between them.
std::string cell_of(const boost::json::object& item, std::string_view name);

}  // namespace mcptt::ctl
