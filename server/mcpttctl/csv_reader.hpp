#pragma once

#include <functional>
#include <string>
#include <vector>

#include "stack/base/result.hpp"

namespace mcptt::ctl {

struct CsvRow {
  int line = 0;                    // on which it begins
  std::size_t end = 0;             // how much of the text has been read
  std::vector<std::string> cells;  // trimmed
};

// RFC 4180 in UTF-8, with any line ends. Rows without text are left out. `visit` returns whether to go on.
Result<> read_csv(std::string_view text, char separator, const std::function<bool(const CsvRow&)>& visit);

}  // namespace mcptt::ctl
