#include "client/engine/transfers.hpp"

#include "client/engine/service_messages.hpp"

namespace mcptt::client {

Result<Call*> Transfers::transferable(CallId call) {
  auto found = calls_.find(call);
  if (found && !(*found)->is_connected()) return fail("the call is not connected");
  if (!context_.allows(policy::Permission::call_transfer, true))
    return fail("the user profile allows no transfer");
  return found;
}

Result<> Transfers::transfer(CallId call, const Target& target, const std::string& replaces) {
  const auto found = transferable(call);
  if (!found) return fail(found);
  auto info = bodies::service_request(bodies::Service::transfer);
  set_target(info, target);
  if (!info.called_party_id) return fail("a transfer needs a target");
  if (!replaces.empty()) info.replaces = replaces;

  const McpttId peer = (*found)->peer();
  // An entry lasts as long as its call, since one request may fail while another goes on to succeed.
  std::erase_if(awaiting_outcome_, [&](const auto& entry) { return !calls_.find(entry.second); });
  awaiting_outcome_.insert_or_assign(peer, call);
  send_service_request(context_, bodies::Service::transfer, peer, std::move(info));
  return {};
}

Result<CallId> Transfers::consult(CallId call, const Target& target, const CallOptions& options) {
  const auto found = transferable(call);
  if (!found) return fail(found);
  Origination consultation{.options = options, .announces_transfer = true};
  if (const auto* user = std::get_if<McpttId>(&target)) consultation.users = {*user};
  if (const auto* alias = std::get_if<FunctionalAlias>(&target)) consultation.alias = *alias;
  auto placed = calls_.originate(std::move(consultation));
  if (placed) (*found)->set_hold(true);  // it may be on hold already
  return placed;
}

Result<> Transfers::complete(CallId call, CallId consultation, bool release_consultation) {
  const auto found = transferable(consultation);
  if (!found) return fail(found);
  if (call == consultation) return fail("a call cannot be transferred to itself");
  Call& second = **found;
  const auto& alias = second.origination().alias;
  const Target target =
      alias && second.origination().announces_transfer ? Target(*alias) : Target(second.peer());
  // Without a dialog to replace, the target must be free for the new call.
  const std::string replaces = release_consultation ? "" : second.peers_dialog();
  if (const auto first = transferable(call); !first) return fail(first);
  if (replaces.empty()) second.hang_up();
  return transfer(call, target, replaces);
}

bool Transfers::awaits_answer_from(const McpttId& user) {
  const auto connected = [&](const Call& call) { return call.is_connected() && call.peer() == user; };
  const auto calling = [&](const Call& call) {
    return call.is_calling() && (call.peer() == user || call.origination().first_to_answer);
  };
  return calls_.find_if(connected) == nullptr && calls_.find_if(calling) != nullptr;
}

sip::Decided<Sequel> Transfers::on_request(const McpttId& sender, const bodies::McpttInfo& info) {
  // Steps 2 and 3
  if (!info.called_party_id) return sip::refuse(400, "Missing mcptt-called-party-id");
  if (info.replaces && !sip::Replaces::parse(*info.replaces))
    return sip::refuse(400, "Bad replaces-header-value");
  Call* old = calls_.find_if([&](const Call& call) { return call.is_connected() && call.peer() == sender; });
  if (old == nullptr) return sip::refuse(481, "there is no call to transfer");
  const auto is_under_way = [](const Call& call) {
    return !call.is_over() && !call.is_connected() &&
           call.origination().redirection == Origination::Redirection::transfer;
  };
  if (calls_.find_if(is_under_way) != nullptr) return sip::refuse(486, "a transfer is under way");
  // The new call may be one too many, since the old one is about to end.
  if (calls_.live().size() > context_.settings().max_calls) return sip::refuse(486, {});

  return [this, old, sender, info] {
    call_target(*old, sender, *info.called_party_id, info.replaces.value_or(""));
  };
}

// Steps 4 and 1, and 11.1.1.2.1.1 step 14A
void Transfers::call_target(Call& old, const McpttId& sender, const McpttId& target, std::string replaces) {
  const bool forced = old.origination().options.commencement == Commencement::forced;
  const auto report = [&context = context_, sender, target](bool success) {
    send_service_response(context, sender,
                          bodies::service_response(bodies::Service::transfer, target, success));
  };
  Origination next{.users = {target},
                   .options = {.commencement = forced ? Commencement::forced : Commencement::callee_decides,
                               .floor_control = old.media()->floor() != nullptr,
                               .request_floor = false,
                               .encrypt = old.origination().encrypted ? std::optional(true) : std::nullopt},
                   .redirection = Origination::Redirection::transfer,
                   .replaces = std::move(replaces),
                   .on_outcome = {report}};
  if (context_.settings().end_call_before_transfer) old.hang_up();
  const auto placed = calls_.originate(std::move(next));
  placed ? context_.tell(CallTransferred{old.id(), *placed, sender, target}) : report(false);
}

void Transfers::on_response(const McpttId& sender, bool success) {
  const auto awaited = awaiting_outcome_.find(sender);
  if (awaited == awaiting_outcome_.end() || !success) return;
  if (const auto call = calls_.find(awaited->second)) (*call)->hang_up();
}

}  // namespace mcptt::client
