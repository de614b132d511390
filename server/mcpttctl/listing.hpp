#pragma once

#include "server/mcpttctl/admin_client.hpp"

namespace mcptt::ctl {

// Prints every page of a list: as one JSON array, or else the members `columns` of its items as a table.
Result<> print_list(AdminClient& server, const std::string& path, const std::vector<std::string>& columns,
                    bool as_json);

}  // namespace mcptt::ctl
