#include "server/records/call_journal.hpp"

#include <algorithm>

#include "server/trace/tracer.hpp"

namespace mcptt::server {
namespace {

std::int64_t in_milliseconds(Duration duration) {
  return std::chrono::round<std::chrono::milliseconds>(duration).count();
}

}  // namespace

void CallJournal::add(const CallRecord& record) {
  count(record);
  log(record);
  if (tracer_.is_on()) trace(record);
  archive_.add(record);
}

void CallJournal::add_refused(const policy::CallRequest& call, std::string reference, sip::Refusal refusal) {
  CallRecord record = record_of(call, std::move(reference));
  record.refusal = std::move(refusal);
  add(record);
}

void CallJournal::trace(const CallRecord& record) const {
  const Matter call{"Call", record.caller, record.callee, record.reference};
  record.refusal ? tracer_.conclude(call, *record.refusal) : tracer_.note_end(call, record.ended_by);
}

void CallJournal::count(const CallRecord& record) {
  ++statistics_.by_outcome.at(static_cast<std::size_t>(outcome_of(record)));
  for (const auto& known : sip::warning_table()) {
    if (record.refusal && record.refusal->warning == known.warning) ++statistics_.by_warning[known.warning];
  }
  if (record.refusal && record.refusal->status == 500 && record.refusal->text == "too many calls")
    ++statistics_.over_limit;
  if (!record.setup_time) return;
  const double seconds = std::chrono::duration<double>(*record.setup_time).count();
  const auto& bounds = CallStatistics::setup_bounds;
  const auto bucket = std::lower_bound(bounds.begin(), bounds.end(), seconds) - bounds.begin();
  ++statistics_.setup_times.at(static_cast<std::size_t>(bucket));
  statistics_.setup_seconds += seconds;
}

void CallJournal::log(const CallRecord& record) {
  LogLine line("call");
  line.add("outcome", outcome_names.at(static_cast<std::size_t>(outcome_of(record))));
  line.add("caller", record.caller.str()).add("callee", record.callee.str());
  line.add("status", record.refusal ? record.refusal->status : 200);
  if (record.refusal) {
    if (record.refusal->warning != sip::Warning::none)
      line.add("warning", static_cast<int>(record.refusal->warning));
    line.add("reason", record.refusal->explain());
  }
  if (record.setup_time) line.add("setup_ms", in_milliseconds(*record.setup_time));
  if (record.answered) {
    line.add("duration_ms", in_milliseconds(clock_.wall() - *record.answered));
    line.add("floor_control", record.floor_control ? "true" : "false").add("ended_by", record.ended_by);
  }
  if (record.alias) line.add("alias", record.alias->str());
  if (record.first_to_answer) line.add("first_to_answer", "true");
  if (record.encrypted) line.add("encrypted", "true");
  if (record.emergency) line.add("emergency", "true");
  if (record.transferred) line.add("transferred", "true");
  if (record.forwarded) line.add("forwarded", "true");
  if (record.pre_established.caller) line.add("caller_pre_established", "true");
  if (record.pre_established.callee) line.add("callee_pre_established", "true");
  if (!record.role.empty()) line.add("role", record.role);
  if (!record.charging_id.empty()) line.add("icid", record.charging_id);
  if (!record.session.empty()) line.add("session", record.session);
  log_.write(Severity::info, line.add("call_id", record.reference));
}

}  // namespace mcptt::server
