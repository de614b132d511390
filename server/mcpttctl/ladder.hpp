#pragma once

#include <vector>

#include "server/mcpttctl/json.hpp"

namespace mcptt::ctl {

// A trace as text: a line down the page for each party, and an arrow across for each message.
void print_ladder(const std::vector<boost::json::object>& parties,
                  const std::vector<boost::json::object>& items, bool with_texts);

}  // namespace mcptt::ctl
