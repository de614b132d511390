#include "server/node/explainer.hpp"

#include <fmt/core.h>

#include "policy/redirection.hpp"
#include "server/controlling/controlling_function.hpp"
#include "server/participating/alias_resolution.hpp"
#include "server/participating/originating_function.hpp"
#include "server/registry/partners.hpp"
#include "server/seam/onward.hpp"
#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

// A refusal's cause names what decided, as a word of its own.
std::string element_in(std::string_view cause) {
  constexpr auto others = std::to_array<std::string_view>(
      {"Status", "PrivateCallList", "IncomingPrivateCallList", "ListOfAllowedFAsToCall",
       "ListOfAllowedFAsToBeCalledFrom", "AllowedMCPTTIdsForCallTransfer",
       "AllowedFunctionalAliasesForCallTransfer", "max-immediate-forwardings"});
  for (const auto word : split(cause, " ")) {
    if (policy::permission_named(word) || word.starts_with("limits.") || std::ranges::count(others, word) > 0)
      return std::string(word);
  }
  return {};
}

}  // namespace

Explanation Explainer::explain(const Question& question, bool draining) && {
  const bool is_call = question.action == Question::Action::call;
  policy::CallRequest call{.caller = is_call || question.party.empty() ? question.from : question.party};
  // A party that is not named, or is a partner's user, is taken to be able to call.
  const bool check_caller =
      is_call || (!question.party.empty() &&
                  partner_of(registry_.settings, registry_.directory, question.party) == nullptr);
  std::optional<Target> next = Target{question.to, question.to_alias, is_call ? McpttId() : question.from};
  if ((!is_call && !may_redirect(question, call)) || !has_room(draining)) return std::move(found_);
  read_wishes(question, call);
  while (next) next = place(call, *next, check_caller);  // the limits on forwarding end it
  return std::move(found_);
}

bool Explainer::has_room(bool draining) {
  if (draining) return note(sip::refuse(503, "this node is shutting down"), {});
  Invitation plain;
  auto room = admit_call(registry_.settings, controlling_.calls(), {}, plain);
  if (room) return true;
  room.error().cause = "this node has reached limits.calls";
  return note(room, {});
}

// A request may name a mode and an alias. Where the question does not, the steps say what would differ.
void Explainer::read_wishes(const Question& question, policy::CallRequest& call) {
  const std::string& caller = call.caller.str();
  call.commencement = question.commencement;
  if (const auto& alias = question.callers_alias; alias && registry_.activations.holds(call.caller, *alias)) {
    call.callers_alias = alias;
  } else if (alias) {
    note({}, fmt::format("{} does not hold {}, so it does not count.", caller, alias->str()));
  } else if (question.to_alias && !registry_.activations.of(call.caller).empty()) {
    note({}, fmt::format("{} is taken to call under no alias of their own, though they hold one.", caller));
  }
  const policy::Profile* profile = registry_.directory.profile(call.caller);
  if (profile == nullptr || !profile->allows(policy::Permission::private_call) ||
      call.commencement.requested || call.commencement.privileged)
    return;
  for (const auto mode :
       {policy::Permission::automatic_commencement, policy::Permission::manual_commencement}) {
    if (profile->allows(mode)) continue;
    found_.steps.push_back(
        {false, fmt::format("{}, so a call that asks for that mode would be refused. This one asks for none.",
                            profile->lacks(mode))});
  }
}

bool Explainer::may_redirect(const Question& question, policy::CallRequest& call) {
  const std::string& from = question.from.str();
  const policy::Profile* profile = registry_.directory.profile(question.from);
  if (profile == nullptr)
    return note(sip::refuse(sip::Warning::user_unknown, "no profile is stored for " + from), {});
  if (question.action == Question::Action::forwarding) {
    call.forwarded = policy::Claim::granted;
    call.hops.other = 1;
    return note(policy::may_request(*profile, bodies::Service::forwarding),
                from + " may forward a ringing call by hand (allow-call-forward-manual-input).");
  }
  call.transferred = policy::Claim::granted;
  return note(policy::may_request(*profile, bodies::Service::transfer),
              from + " may transfer a call that they are in (allow-call-transfer).") &&
         note(policy::may_transfer_to(*profile, question.to, question.to_alias),
              fmt::format("{} may transfer it to {}.", from, question.to.str()));
}

// Gives the target that the call is then forwarded to.
std::optional<Explainer::Target> Explainer::place(policy::CallRequest& call, const Target& target,
                                                  bool check_caller) {
  call.called_alias = target.is_alias ? FunctionalAlias::parse(target.name.str()) : std::nullopt;
  call.targets = target.is_alias ? std::vector<McpttId>() : std::vector{target.name};
  if (check_caller && !note(originating_.would_allow(call),
                            fmt::format("{} is logged on, and may call {}{}.", call.caller.str(),
                                        target.name.str(), call.redirected() ? " as redirected" : "")))
    return std::nullopt;
  return !target.is_alias || resolve(call, target) ? reach(call) : std::nullopt;
}

bool Explainer::resolve(policy::CallRequest& call, const Target& target) {
  const FunctionalAlias alias = call.called_alias.value_or(FunctionalAlias());
  if (const auto* owner = partner_of(registry_.settings, alias)) {
    found_.summary =
        fmt::format("The call would go to whoever holds {}, which {} decides.", alias.str(), owner->domain);
    note({}, found_.summary);
    return false;
  }
  auto holder =
      aliases_.resolve({.alias = alias, .caller = call.caller, .redirector = target.redirector}, true);
  if (!holder) return note(fail(holder), {});
  call.targets = std::move(*holder);
  return note({}, fmt::format("{} holds {}.", call.targets.front().str(), alias.str()));
}

std::optional<Explainer::Target> Explainer::reach(policy::CallRequest& call) {
  using policy::ForwardingCondition;
  const McpttId callee = call.targets.front();
  const policy::Profile* profile = registry_.directory.profile(callee);
  const bool at_once = profile != nullptr && policy::forwards(*profile, ForwardingCondition::immediate, call);
  // Without a core, only a client's own node can tell whether it can be reached.
  const bool is_far = profile != nullptr && !at_once && !registry_.access.behind_core() &&
                      registry_.bindings.is_served_elsewhere(callee);
  const auto decision =
      is_far ? policy::may_be_called(*profile, call, registry_.settings.calls.screen_every_call)
             : controlling_.would_allow(call);
  if (profile == nullptr) {
    if (!note(decision, callee.str() + " is served by another server, which makes its own checks."))
      return std::nullopt;
    found_.ends_at = callee;
    found_.summary = "The call would be passed to the server of " + callee.str() + ".";
    return std::nullopt;
  }
  if (decision || decision.error().warning != sip::Warning::forwarded) {
    if (note(decision, callee.str() + " is logged on, and may take the call.")) rings(*profile, call);
    return std::nullopt;
  }
  if (found_.decision) found_.decision = decision;
  found_.element = "call-forwarding-target";
  found_.steps.push_back({true, decision.error().cause + "."});
  ++(at_once ? call.hops.immediate : call.hops.other);
  call.transferred = policy::Claim::none;
  call.forwarded = policy::Claim::granted;
  return Target{profile->forwarding.target, profile->allows(policy::Permission::forward_to_functional_alias),
                callee};
}

void Explainer::rings(const policy::Profile& callee, const policy::CallRequest& call) {
  found_.ends_at = callee.id;
  found_.summary = fmt::format("The call would {}ring at {}.", found_.decision ? "" : "be forwarded, and ",
                               callee.id.str());
  if (registry_.bindings.is_served_elsewhere(callee.id)) {
    note({}, fmt::format("Only the node {} knows whether {} is busy.",
                         registry_.bindings.of(callee.id).front()->node, callee.id.str()));
  }
  if (policy::forwards(callee, policy::ForwardingCondition::no_answer, call) &&
      policy::one_more_hop(call.hops, false, 0)) {
    const auto timeout =
        std::min<Duration>(callee.forwarding.no_answer_timeout, registry_.settings.calls.ring_limit);
    note({}, fmt::format("Unanswered after {} s, it would be forwarded to {}.",
                         std::chrono::duration<double>(timeout).count(), callee.forwarding.target.str()));
  }
}

bool Explainer::note(const sip::Decided<>& decision, std::string if_allowed) {
  if (decision) {
    found_.steps.push_back({true, std::move(if_allowed)});
    return true;
  }
  const sip::Refusal& refusal = decision.error();
  const std::string& why = refusal.cause.empty() ? refusal.text : refusal.cause;
  found_.steps.push_back({false, why + "."});
  found_.element = element_in(refusal.cause);
  found_.summary =
      fmt::format("It would be {}refused: {}.", found_.decision ? "" : "forwarded, and then ", why);
  if (found_.decision) found_.decision = decision;
  return false;
}

}  // namespace mcptt::server
