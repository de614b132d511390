#include "client/cli/waiter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "client/cli/event_reports.hpp"

namespace mcptt::client {
namespace {

bool tells_of_failed_call(const Report& report) {
  return report.name == "call_failed" || (report.name == "call_ended" && report.find("by")->value == "loss");
}

}  // namespace

Result<> Expectation::check() const {
  for (const Report& kind : every_kind_of_report()) {
    if (kind.name != event) continue;
    for (const auto& condition : conditions) {
      if (kind.find(condition.field) == nullptr) return fail(event + " has no field " + condition.field);
    }
    return {};
  }
  return fail("there is no event " + event + "; help lists them");
}

bool Expectation::is_met_by(const Report& report) const {
  const auto holds = [&](const Condition& condition) {
    const Field& field = *report.find(condition.field);
    return field.has(condition.value) || (!condition.as_uri.empty() && field.has(condition.as_uri));
  };
  return report.name == event && std::all_of(conditions.begin(), conditions.end(), holds);
}

std::string Expectation::to_string() const {
  std::string text = event;
  for (const auto& condition : conditions) text += " " + condition.field + "=" + condition.value;
  return text;
}

void Waiter::add(Report report) {
  constexpr std::size_t most_kept = 10'000;
  if (unconsumed_.size() == most_kept) unconsumed_.pop_front();
  unconsumed_.push_back(std::move(report));
  if (awaited_) settle();
}

void Waiter::wait(Expectation expectation, Done done) {
  awaited_ = std::move(expectation);
  done_ = std::move(done);
  deadline_.start(awaited_->timeout, [this] {
    const double seconds = std::chrono::duration<double>(awaited_->timeout).count();
    conclude(fail(fmt::format("no {} within {} s", awaited_->to_string(), seconds)));
  });
  settle();
}

void Waiter::sleep(Duration duration, Done done) {
  done_ = std::move(done);
  deadline_.start(duration, [this] { conclude({}); });
}

void Waiter::settle() {
  Result<> outcome;
  auto found = std::find_if(unconsumed_.begin(), unconsumed_.end(),
                            [this](const Report& report) { return awaited_->is_met_by(report); });
  if (found == unconsumed_.end()) {
    found = std::find_if(unconsumed_.begin(), unconsumed_.end(), tells_of_failed_call);
    if (found == unconsumed_.end()) return;
    outcome = fail("while waiting for " + awaited_->to_string() + ", " + found->in_words());
  }
  unconsumed_.erase(found);
  conclude(outcome);
}

void Waiter::conclude(const Result<>& outcome) {
  deadline_.stop();
  awaited_.reset();
  std::exchange(done_, nullptr)(outcome);
}

}  // namespace mcptt::client
