#pragma once

#include "client/cli/report.hpp"
#include "client/engine/events.hpp"

// The fields that several events have.
namespace mcptt::client {

// Puts `call` first.
Report about(CallId call, Report report);
// Adds `status`, `warning` and `reason`.
Report with(const sip::Refusal& refusal, Report report);
// Adds `latitude` and `longitude`.
Report with(const std::optional<bodies::Coordinates>& place, Report report);

}  // namespace mcptt::client
