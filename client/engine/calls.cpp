#include "client/engine/calls.hpp"

#include <algorithm>

#include "client/engine/on_demand_leg.hpp"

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

  const auto encrypted = context_.keys().encrypts(options.encrypt);
  if (!encrypted) return fail(encrypted);
  origination.encrypted = *encrypted;
  auto leg = sessions_.leg_for(origination);
  if (!leg) return fail(leg);
  add().originate(std::move(origination), std::move(*leg));
  return CallId{last_};
}

void Calls::on_invite(sip::IncomingRequest request, bodies::Body body) {
  sip::Endpoint& endpoint = context_.endpoint();
  sip::CallSetup call = sip::read_call_setup(request.message(), std::move(body));
  // RFC 3891 3
  const auto name = sip::Replaces::parse(call.replaces);
  Call* replaced = find_if([&](const Call& one) { return name && one.is_in_dialog(*name); });
  const auto session = name ? sessions_.named(*name) : nullptr;
  if (request.message().header("Replaces") && replaced == nullptr && !session)
    return endpoint.refuse(request, {.status = 481});
  // A node that has taken the user over knows neither our sessions nor our calls.
  if (!name) check_every_dialog(context_);
  if (session && session->is_in_call()) session->evict();  // the INVITE has overtaken that call's Disconnect
  if (const auto room = admit(call, replaced != nullptr); !room)
    return endpoint.refuse(request, room.error());

  std::unique_ptr<Leg> leg;
  if (session) {
    leg = std::make_unique<OnDemandLeg>(context_, session, std::move(request));
  } else if (auto sockets = MediaSockets::open(context_)) {
    leg = std::make_unique<OnDemandLeg>(context_, std::move(*sockets), std::move(request));
  } else {
    return endpoint.refuse(request, as_the_user_gives_it(context_, {.status = 486}));
  }
  Call& added = add();
  added.terminate(std::move(call), std::move(leg),
                  replaced != nullptr ? std::optional(replaced->id()) : std::nullopt);
  if (replaced != nullptr && !added.is_over()) replaced->hang_up();
}

void Calls::on_call_in_session(sip::CallSetup call, std::unique_ptr<Leg> leg) {
  if (const auto room = admit(call, false); !room) return leg->refuse(room.error());
  add().terminate(std::move(call), std::move(leg), std::nullopt);
}

// TS 24.379 11.1.1.2.1.2 steps 1, 2 and 8c
sip::Decided<> Calls::admit(const sip::CallSetup& call, bool replaces_a_call) const {
  if (!Negotiation::accepts(context_, call.body.sdp)) return sip::refuse(488, "no speech stream that fits");
  const bool secure = call.body.sdp->speech->secure;
  if (secure && !context_.keys().has_keys())
    return sip::refuse(488, "this client has no keys for an encrypted call");
  if (!secure && call.body.sdp->key_management.empty() && context_.keys().requires_encryption())
    return sip::refuse(488, "this client takes only encrypted calls");
  const auto& info = call.body.info;
  if (info && info->session_type == bodies::SessionType::first_to_answer && !live().empty())
    return sip::refuse(486, {});
  if (live().size() < context_.settings().max_calls || replaces_a_call || (info && info->emergency == true))
    return {};
  return tl::unexpected(as_the_user_gives_it(context_, {.status = 486}));
}

void Calls::hang_up_all() {
  for (auto& [id, call] : calls_) call.hang_up();
}

void Calls::give_up_unanswered() {
  for (auto& [id, call] : calls_) call.give_up_if_unanswered();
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

Call& Calls::add() {
  const CallId id{++last_};
  const auto finished = [this, id](sip::Warning warning) {
    calls_.erase(id);
    if (is_forgotten(warning)) on_unknown_();
  };
  return calls_.try_emplace(id, context_, sessions_, id, finished).first->second;
}

}  // namespace mcptt::client
