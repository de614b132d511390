// Decisions, in words.
#include <fmt/core.h>

#include "server/trace/claimed_user.hpp"
#include "server/trace/redaction.hpp"
#include "server/trace/tracer.hpp"
#include "stack/sip/status.hpp"

namespace mcptt::server {
namespace {

std::string verdict_of(const sip::Refusal& refusal) {
  std::string_view word = "refused";
  if (refusal.status == 487) word = "cancelled";
  if (refusal.status == 300 || refusal.warning == sip::Warning::forwarded) word = "redirected";
  if (refusal.warning == sip::Warning::none) return fmt::format("{}: {}", word, refusal.status);
  return fmt::format("{}: {}, warning {}", word, refusal.status, static_cast<int>(refusal.warning));
}

std::string line_if_any(std::string_view name, std::string_view value) {
  return value.empty() ? "" : fmt::format("{}: {}\n", name, value);
}

// Its texts may quote a request.
sip::Refusal fit_to_keep(const sip::Refusal& refusal) {
  return {refusal.status, refusal.warning, redact_value(refusal.text), redact_value(refusal.cause)};
}

}  // namespace

void Tracer::decide(const Matter& matter, const sip::Decided<>& outcome) {
  if (!traces(matter.from) && !traces(matter.to)) return;
  if (outcome) return add_decision(matter, "allowed", {});
  const sip::Refusal refusal = fit_to_keep(outcome.error());
  add_decision(matter, verdict_of(refusal),
               fmt::format("Status: {} {}\n{}{}", refusal.status, sip::reason_phrase(refusal.status),
                           line_if_any("Warning", sip::write_warning_text(refusal.warning, refusal.text)),
                           line_if_any("Decided by", refusal.cause)),
               refusal);
}

// A refusal passes the role that decides, the leg that answers and the call's record, all in one event.
void Tracer::conclude(const Matter& matter, const sip::Refusal& refusal) {
  if (!traces(matter.from) && !traces(matter.to)) return;
  const auto& last = last_refusal_;
  const bool is_repeated = last && last->time == loop_.clock().wall() && last->user == matter.from &&
                           (last->call.empty() || last->call == traced_call_id(matter.call)) &&
                           last->refusal->status == refusal.status &&
                           last->refusal->explain() == fit_to_keep(refusal).explain();
  if (!is_repeated) return decide(matter, tl::unexpected(refusal));
  add(matter.from, last);
  add(matter.to, last);
}

void Tracer::note_end(const Matter& call, std::string_view cause) {
  if (traces(call.from) || traces(call.to)) add_decision(call, fmt::format("ended: {}", cause), {});
}

void Tracer::note_refusal(const sip::IncomingRequest& request, const sip::Refusal& refusal) {
  attribute(request);
  const sip::Message& message = request.message();
  const Owner* owner = owner_of(message, false);
  if (owner == nullptr) return;
  conclude({may_carry_token(message) ? "Log-on" : sip::to_string(message.method),
            owner->user,
            {},
            owner->call.empty() ? message.call_id : owner->call},
           refusal);
}

void Tracer::note_log_on(const sip::IncomingRequest& request, std::string_view token,
                         const McpttId& authorised) {
  attribute(request, authorised.empty() ? user_claimed_in(token) : authorised);
  decide({"Log-on", authorised, {}, request.message().call_id}, {});
}

void Tracer::add_decision(const Matter& matter, std::string_view verdict, std::string_view lines,
                          std::optional<sip::Refusal> refusal) {
  const auto label = fmt::format("{} {}", matter.topic, verdict);
  const auto entry =
      numbered({.time = loop_.clock().wall(),
                .kind = TraceEntry::Kind::decision,
                .call = std::string(traced_call_id(matter.call)),
                .label = label,
                .bytes = fmt::format("{}\n{}{}{}{}", label, line_if_any("From", matter.from.str()),
                                     line_if_any("To", matter.to.str()),
                                     line_if_any("Type", redact_value(matter.detail)), lines),
                .user = matter.from,
                .refusal = std::move(refusal)});
  if (entry->refusal) last_refusal_ = entry;
  add(matter.from, entry);
  add(matter.to, entry);
}

}  // namespace mcptt::server
