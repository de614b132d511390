#include "client/engine/remote_calls.hpp"

#include <algorithm>
#include <array>

#include "client/engine/service_messages.hpp"
#include "stack/sip/resource_priority.hpp"

namespace mcptt::client {
namespace {

constexpr auto remote_modes = std::to_array<std::pair<Commencement, std::string_view>>({
    {Commencement::forced, "force-auto-mode"},
    {Commencement::automatic, "auto-mode"},
    {Commencement::manual, "manual-mode"},
});

}  // namespace

// 11.1.7.2.1
Result<> request_remote_call(Context& context, const McpttId& remote, const McpttId& callee,
                             const RemoteCallOptions& options) {
  if (remote.empty() || callee.empty()) return fail("a remotely initiated call needs a caller and a callee");
  if (!context.allows(policy::Permission::remotely_initiated_call, true)) {
    return fail("the user profile allows no remotely initiated calls");
  }
  if (options.priority && !sip::is_resource_priority(*options.priority))
    return fail("a priority is written like mcpttp.5");
  auto info = bodies::service_request(bodies::Service::remote_call);
  info.called_party_id = callee;
  info.notify_remote_user = options.notify;
  info.remote_priority = options.priority;
  for (const auto& [commencement, word] : remote_modes) {
    if (commencement == options.commencement) info.remote_commencement = word;
  }
  send_service_request(context, bodies::Service::remote_call, remote, std::move(info));
  return {};
}

// 11.1.7.2.2
sip::Decided<Sequel> on_remote_call_request(Context& context, Calls& calls, const McpttId& sender,
                                            const bodies::McpttInfo& info) {
  // Step 2
  if (!info.called_party_id) return sip::refuse(400, "Missing mcptt-called-party-id");
  if (info.remote_priority && !sip::is_resource_priority(*info.remote_priority))
    return sip::refuse(400, "Bad ric-app-level-priority");
  if (calls.live().size() >= context.settings().max_calls) return sip::refuse(486, {});
  const McpttId callee = *info.called_party_id;

  // Step 3, and 11.1.1.2.1.1 steps 14 b2 and b3
  Origination call{.users = {callee},
                   .options = {.commencement = Commencement::callee_decides, .request_floor = false},
                   .remotely_initiated = true,
                   .silent = info.notify_remote_user == false,
                   .resource_priority = info.remote_priority};
  for (const auto& [commencement, word] : remote_modes) {
    if (info.remote_commencement == word) call.options.commencement = commencement;
  }
  call.on_outcome.emplace_back([&context, &calls, sender, callee](bool success) {
    const auto with_sender = [&](const Call& one) { return one.is_connected() && one.peer() == sender; };
    if (success && callee == sender && calls.find_if(with_sender) != nullptr)
      return;  // the sender has the call, and knows
    send_service_response(context, sender,
                          bodies::service_response(bodies::Service::remote_call, callee, success));
  });
  return [&context, &calls, sender, call = std::move(call)] {
    const auto placed = calls.originate(call);
    if (!placed) return call.on_outcome.front()(false);
    if (!call.silent) context.tell(RemoteCallStarted{*placed, sender, call.users.front()});
  };
}

}  // namespace mcptt::client
