#include "server/participating/terminating_function.hpp"

#include "policy/private_call.hpp"
#include "server/participating/on_demand_leg.hpp"

namespace mcptt::server {

sip::Decided<std::unique_ptr<CalleeLeg>> TerminatingFunction::reach(const McpttId& callee,
                                                                    const Invitation& invitation) {
  using sip::refuse;
  using sip::Warning;
  const auto unavailable = [&](int status, std::string_view cause) {
    return tl::unexpected(sip::Refusal{.status = status, .cause = callee.str() + std::string(cause)});
  };
  // Step 2
  if (invitation.session.empty()) return refuse(Warning::isfocus_not_assigned, "no controlling function");
  // Step 7
  const auto* profile = registry_.directory.profile(callee);
  if (profile == nullptr) return unavailable(404, " has no profile");
  const Binding* device = choose_device(callee);
  if (device == nullptr) return unavailable(404, " has no binding");
  // Step 7a
  const auto setting =
      device->answer_mode ? device->answer_mode : registry_.settings.calls.default_answer_mode;
  if (!setting) return refuse(Warning::no_callee_settings, callee.str() + " has published no answer mode");
  // Steps 8 and 9
  if (const auto allowed = policy::may_be_called(*profile, invitation.caller); !allowed) return fail(allowed);

  if (slots_.is_full(callee)) return unavailable(486, " has reached limits.calls_per_user");
  auto path = registry_.access.path_to(*device);
  if (!path) return unavailable(480, " has no device that can be reached");
  return std::make_unique<OnDemandCallee>(registry_, slots_.take(callee), *device, std::move(*path),
                                          *setting);
}

const Binding* TerminatingFunction::choose_device(const McpttId& callee) const {
  const auto devices = registry_.bindings.of(callee);
  if (devices.size() < 2) return devices.empty() ? nullptr : devices.front();
  const ClientId* designated = registry_.directory.designated_device(callee);
  const Binding* latest = nullptr;
  for (const auto* device : devices) {
    if (!registry_.access.path_to(*device)) continue;
    if (designated != nullptr && device->client == *designated) return device;
    if (latest == nullptr) latest = device;
  }
  return latest != nullptr ? latest : devices.front();
}

}  // namespace mcptt::server
