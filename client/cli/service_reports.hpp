#pragma once

#include "client/cli/report.hpp"
#include "client/engine/events.hpp"

// The events of aliases, of emergencies, and of the services that travel in MESSAGE.
namespace mcptt::client {

Report describe(const AliasResolved& event);
Report describe(const AliasStatus& event);
Report describe(const AliasRefused& event);
Report describe(const AliasQueryRefused& event);
Report describe(const EmergencyChanged& event);
Report describe(const CallForwarded& event);
Report describe(const CallTransferred& event);
Report describe(const RemoteCallStarted& event);
Report describe(const ServiceOutcome& event);
Report describe(const RequestRefused& event);
Report describe(const CallBackChanged& event);
Report describe(const CallBackRequested& event);
Report describe(const CallBackCancelled& event);

}  // namespace mcptt::client
