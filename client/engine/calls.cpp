#include "client/engine/calls.hpp"

#include <algorithm>

namespace mcptt::client {

Result<std::optional<bodies::Location>> location_report(const std::optional<bodies::Coordinates>& position,
                                                        bool alert) {
  if (!position) return std::nullopt;
  return bodies::report_location(*position,
                                 alert ? bodies::ReportType::emergency : bodies::ReportType::non_emergency);
}

// TS 24.379 11.1.1.2.1.1 steps 2 and 3b
Result<CallId> Calls::originate(Origination origination) {
  using policy::Permission;
  const CallOptions& options = origination.options;
  const bool nobody = origination.users.empty() ? !origination.alias || origination.alias->empty()
                                                : origination.users.front().empty();
  if (nobody) return fail("a call needs a callee");
  if (origination.first_to_answer && !context_.allows(Permission::first_to_answer_call, true)) {
    return fail("the user profile allows no first-to-answer calls");
  }
  if ((options.emergency || options.alert) && !context_.allows(Permission::emergency_private_call, true)) {
    return fail("the user profile allows no emergency private calls");
  }
  auto location = location_report(options.location, options.alert);
  if (!location) return fail(location);
  origination.location = std::move(*location);

  const auto call = add();
  if (!call) return fail(call);
  (*call)->originate(std::move(origination));
  return CallId{last_};
}

// TS 24.379 11.1.1.2.1.2 steps 1, 2 and 8c
void Calls::on_invite(sip::IncomingRequest request, bodies::Body body) {
  sip::Endpoint& endpoint = context_.endpoint();
  if (!Negotiation::accepts(context_, body.sdp)) {
    return endpoint.refuse(request, {.status = 488, .text = "no speech stream that fits"});
  }
  const auto info = body.info.value_or(bodies::McpttInfo{});
  if (info.session_type == bodies::SessionType::first_to_answer && !live().empty()) {
    return endpoint.refuse(request, {.status = 486});
  }
  // RFC 3891 3
  Call* replaced = nullptr;
  if (const auto header = request.message().header("Replaces")) {
    const auto name = sip::Replaces::parse(*header);
    replaced = find_if([&](const Call& one) { return name && one.is_in_dialog(*name); });
    if (replaced == nullptr) return endpoint.refuse(request, {.status = 481});
  }
  const bool has_room =
      live().size() < context_.settings().max_calls || info.emergency == true || replaced != nullptr;
  const auto call = has_room ? add() : fail("busy");
  if (!call) return endpoint.refuse(request, as_the_user_gives_it(context_, {.status = 486}));
  (*call)->terminate(std::move(request), std::move(body),
                     replaced != nullptr ? std::optional(replaced->id()) : std::nullopt);
  if (replaced != nullptr) replaced->hang_up();
}

void Calls::hang_up_all() {
  for (auto& [id, call] : calls_) call.hang_up();
}

Result<Call*> Calls::find(CallId id) {
  const auto call = calls_.find(id);
  if (call == calls_.end() || call->second.is_over()) return fail("there is no such call");
  return &call->second;
}

Call* Calls::find_if(const std::function<bool(const Call&)>& matches) {
  const auto found =
      std::find_if(calls_.rbegin(), calls_.rend(), [&](const auto& entry) { return matches(entry.second); });
  return found == calls_.rend() ? nullptr : &found->second;
}

std::vector<CallId> Calls::live() const {
  std::vector<CallId> ids;
  for (const auto& [id, call] : calls_) {
    if (!call.is_over()) ids.push_back(id);
  }
  return ids;
}

Result<Call*> Calls::add() {
  const CallId id{last_ + 1};
  auto media = CallMedia::open(context_, id);
  if (!media) return fail(media);
  ++last_;
  const auto finished = [this, id](sip::Warning warning) {
    calls_.erase(id);
    if (warning == sip::Warning::user_unknown) on_unknown_();
  };
  return &calls_.try_emplace(id, context_, id, std::move(*media), finished).first->second;
}

}  // namespace mcptt::client
