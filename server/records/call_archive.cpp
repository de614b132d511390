#include "server/records/call_archive.hpp"

#include <fmt/compile.h>

#include <algorithm>

namespace mcptt::server {
namespace {

constexpr Duration batch_interval = 1s;
constexpr Duration pruning_interval = 1min;
constexpr std::size_t most_pruned = 10'000;

bool prunes(const config::Settings& settings) {
  return settings.records.call_retention.count() != 0 || settings.records.audit_retention.count() != 0;
}

// Another server's redirections are known only by the indications in its INVITE.
std::string redirections_of(const CallRecord& record) {
  // In the order of Redirection::Kind.
  constexpr auto names = std::to_array<std::string_view>({"transfer", "immediate", "no-answer", "manual"});
  std::string text;
  const auto step = [&](std::string_view name) -> std::string& {
    return text.append(text.empty() ? "" : " ").append(name);
  };
  for (const auto& [kind, by] : record.chain)
    step(names.at(static_cast<std::size_t>(kind))).append("=").append(by.str());
  if (!record.chain.empty()) return text;
  if (record.transferred) step("transfer");
  if (record.forwarded) step("forwarding");
  return text;
}

void describe(const CallRecord& record, WallTime now, db::CallEntry& entry) {
  entry.role = record.role;
  entry.call_id = record.reference;
  entry.charging_id = record.charging_id;
  entry.caller = record.caller.str();
  entry.callee = record.callee.str();
  if (record.callers_alias) entry.callers_alias = record.callers_alias->str();
  if (record.alias) entry.called_alias = record.alias->str();
  entry.service = record.first_to_answer ? "first-to-answer" : "private";
  entry.emergency = record.emergency;
  entry.started = record.started == WallTime() ? now : record.started;
  entry.answered = record.answered;
  entry.ended = now;
  entry.outcome = outcome_names.at(static_cast<std::size_t>(outcome_of(record)));
  entry.status = record.refusal ? record.refusal->status : 200;
  if (record.refusal) {
    entry.warning = static_cast<int>(record.refusal->warning);
    entry.reason = record.refusal->explain();
  } else {
    entry.reason = record.ended_by;
  }
  entry.redirections = redirections_of(record);
}

}  // namespace

CallArchive::CallArchive(Loop& loop, db::AsyncStore& store, const config::Settings& settings)
    : loop_(loop),
      store_(store),
      settings_(settings),
      last_busy_(loop.clock().now()),
      next_pruning_(loop.clock().now() + pruning_interval),
      timer_(loop.clock()) {
  if (prunes(settings)) tend_in(pruning_interval);
}

void CallArchive::add(const CallRecord& record) {
  if (!settings_.records.calls) return;
  if (batch_.empty()) tend_in(batch_interval);
  if (id_prefix_.empty()) id_prefix_ = loop_.random().token();
  db::CallEntry& entry = batch_.emplace_back();
  entry.id = fmt::format(FMT_COMPILE("{}-{:09x}"), id_prefix_, ++added_);  // rising, which suits an index
  entry.node = settings_.cluster.name;
  describe(record, loop_.clock().wall(), entry);
  // The store's queue takes a batch whole or not at all.
  if (batch_.size() < std::min<std::size_t>(2000, settings_.database.queue / 4)) return;
  hand_over();
  prune();
}

void CallArchive::follow_settings() {
  next_pruning_ = loop_.clock().now();
  tend_in(batch_interval);
}

void CallArchive::tend_in(Duration delay) {
  timer_.start(delay, [this] {
    hand_over();
    prune();
    if (prunes(settings_)) tend_in(next_pruning_ - loop_.clock().now());
  });
}

void CallArchive::hand_over() {
  const std::size_t size = batch_.size();
  if (size == 0) return;
  store_.write(db::AddCallEntries{std::exchange(batch_, {})}, {});
  batch_.reserve(size + size / 8);
}

// Under load it comes sooner, so that it can delete twice as fast as records are added.
void CallArchive::prune() {
  const Clock& clock = loop_.clock();
  if (clock.now() < next_pruning_ && added_ - added_when_pruned_ < most_pruned / 2) return;
  if (added_ != added_when_pruned_) last_busy_ = clock.now();
  // Once even its last call is a day past the retention, little is left to delete.
  const bool dormant = clock.now() - last_busy_ > settings_.records.call_retention + 24h;
  next_pruning_ = clock.now() + (dormant ? 24h : pruning_interval);
  added_when_pruned_ = added_;
  const auto before = [&](std::chrono::days retention) {
    return retention.count() == 0 ? std::nullopt : std::optional<WallTime>(clock.wall() - retention);
  };
  const db::PruneRecords old{before(settings_.records.call_retention),
                             before(settings_.records.audit_retention), most_pruned};
  if (store_.is_up() && (old.calls_before || old.audit_before)) store_.write(old, {});
}

}  // namespace mcptt::server
