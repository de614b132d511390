#include "client/cli/report_fields.hpp"

namespace mcptt::client {

Report about(CallId call, Report report) {
  report.fields.insert(report.fields.begin(), {"call", static_cast<std::uint32_t>(call)});
  return report;
}

Report with(const sip::Refusal& refusal, Report report) {
  const auto warning = static_cast<int>(refusal.warning);
  report.fields.emplace_back("status", refusal.status);
  report.fields.emplace_back("warning", warning == 0 ? std::nullopt : std::optional(warning));
  report.fields.emplace_back("reason", refusal.explain());
  return report;
}

Report with(const std::optional<bodies::Coordinates>& place, Report report) {
  report.fields.emplace_back("latitude", place ? std::optional(place->latitude) : std::nullopt);
  report.fields.emplace_back("longitude", place ? std::optional(place->longitude) : std::nullopt);
  return report;
}

}  // namespace mcptt::client
