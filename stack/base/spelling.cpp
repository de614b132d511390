#include "stack/base/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace mcptt {

std::size_t spelling_distance(std::string_view written, std::string_view known) {
  constexpr std::size_t add = 1;
  constexpr std::size_t remove = 2;
  std::vector<std::size_t> row(known.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : written) {
    std::size_t diagonal = std::exchange(row[0], row[0] + remove);
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t cost =
          letter == known[i - 1] ? diagonal : std::min(row[i] + remove, row[i - 1] + add);
      diagonal = std::exchange(row[i], cost);
    }
  }
  return row.back();
}

}  // namespace mcptt
