#include "server/media/media_counters.hpp"

namespace mcptt::server {

std::string_view to_string(DropReason reason) {
  constexpr std::array<std::string_view, drop_reasons.size()> labels{
      "malformed",      "unknown_source", "ambiguous_source", "no_floor",    "direction",
      "no_destination", "no_call",        "overload",         "unauthentic", "replayed"};
  return labels.at(static_cast<std::size_t>(reason));
}

}  // namespace mcptt::server
