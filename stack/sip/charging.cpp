#include "stack/sip/charging.hpp"

#include <algorithm>

namespace mcptt::sip {
namespace {

std::string charging_parameter(std::string_view header, std::string_view name) {
  constexpr std::size_t longest = 256;
  const std::string_view value = find_parameter(header, name).value_or("");
  const bool quoted = value.size() > 2 && value.front() == '"' && value.back() == '"';
  const auto is_plain = [quoted](char c) {
    return (c > ' ' || (quoted && c == ' ')) && c <= '~' && c != '"' && c != '\\' && (quoted || c != ',');
  };
  const auto inner = quoted ? value.substr(1, value.size() - 2) : value;
  return std::string(value.size() <= longest && std::all_of(inner.begin(), inner.end(), is_plain) ? value
                                                                                                  : "");
}

}  // namespace

ChargingVector read_charging_vector(const Message& message) {
  const auto header = message.header("P-Charging-Vector");
  if (!header) return {};
  return {charging_parameter(*header, "icid-value"), charging_parameter(*header, "orig-ioi"),
          charging_parameter(*header, "term-ioi")};
}

void add_charging_vector(Draft& draft, const ChargingVector& vector) {
  if (vector.icid.empty()) return;
  std::string value = "icid-value=" + vector.icid;
  if (!vector.orig_ioi.empty()) value += ";orig-ioi=" + vector.orig_ioi;
  if (!vector.term_ioi.empty()) value += ";term-ioi=" + vector.term_ioi;
  draft.add("P-Charging-Vector", value);
}

ChargingVector charging_in_reply(const Message& request, std::string_view ioi) {
  ChargingVector vector = read_charging_vector(request);
  if (!vector.icid.empty()) vector.term_ioi = ioi;
  return vector;
}

}  // namespace mcptt::sip
