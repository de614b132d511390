#include "db/store_desk.hpp"

#include "db/completion.hpp"

namespace mcptt::db {
namespace {

constexpr Duration write_patience = 250ms;  // nobody holds an answer for longer
constexpr Duration catch_up_patience = 500ms;
constexpr Duration hang_limit = 3s;
constexpr Duration import_hang_limit = 300s;

Error queue_full() { return {"the database is not keeping up: its queue is full"}; }
Error no_answer() { return {"the database does not answer"}; }

// The others stay in the queue when their completion has been given up.
bool is_tried_once(Request::Kind kind) {
  return kind != Request::Kind::write && kind != Request::Kind::records;
}

}  // namespace

void StoreDesk::submit(Request request, Done done, std::function<void()> stored_late) {
  const auto kind = request.kind;
  if (importing_ && !fault_ && (kind == Request::Kind::commit || kind == Request::Kind::read))
    return after_import_.push_back({std::move(request), std::move(done), std::move(stored_late)});
  const auto number = request.number = ++submitted_;
  auto refusal = reason_not_to_wait(kind);
  const bool may_overflow = kind == Request::Kind::write && Overflow::takes(request.changes.front());
  const bool would_overtake = may_overflow && !overflow_.empty();
  if (refusal && is_tried_once(kind)) {
    queue_.count_failure(request);
  } else if (would_overtake || !enqueue(request)) {
    may_overflow ? set_aside(std::move(request)) : queue_.count_failure(request);
    refusal = queue_full();
  }
  if (refusal) return post_completion(loop_, std::move(done), tl::unexpected(*refusal));
  if (done) waiting_.emplace(number, Waiting{kind, now_, std::move(done), std::move(stored_late)});
}

Result<> StoreDesk::begin_import(Request request) {
  if (fault_) return tl::unexpected(*fault_);
  request.number = ++submitted_;
  if (!enqueue(request)) return tl::unexpected(queue_full());
  importing_ = true;
  return {};
}

void StoreDesk::end_import() {
  if (std::exchange(importing_, false)) silence_ = {};
  submit_deferred();
}

void StoreDesk::submit_deferred() {
  for (auto& one : std::exchange(after_import_, {}))
    submit(std::move(one.request), std::move(one.done), std::move(one.stored_late));
}

std::optional<Error> StoreDesk::reason_not_to_wait(Request::Kind kind) const {
  if (fault_) return fault_;
  if (importing_) return Error{"the database is storing an import"};
  if (kind == Request::Kind::catch_up && silence_ >= catch_up_patience) return no_answer();
  const bool behind = !writes_.empty() && now_ - writes_.front().since > write_patience;
  if (kind == Request::Kind::write && (behind || silence_ >= write_patience)) return no_answer();
  return std::nullopt;
}

bool StoreDesk::enqueue(Request& request) {
  std::optional<Write> write;
  if (request.kind == Request::Kind::write)
    write = {request.number, now_, listener_ ? WithheldNews::subject_of(request.changes.front()) : McpttId()};
  std::vector<std::uint64_t> displaced;
  const bool added = queue_.add(request, displaced);
  for (const auto number : displaced) abandon(number, queue_full());
  if ((!added || !displaced.empty()) && !std::exchange(overflowing_, true))
    log_.write(Severity::error, LogLine("store_queue_full").add("places", std::to_string(queue_.capacity())));
  if (added && write) {
    withheld_.begin_write(write->subject);
    writes_.push_back(std::move(*write));
  }
  return added;
}

// For the user's news, all that they have in the overflow counts as one unfinished write.
void StoreDesk::set_aside(Request request) {
  const McpttId user = WithheldNews::subject_of(request.changes.front());
  if (!overflow_.has(user)) withheld_.begin_write(user);
  if (!overflow_.add(user, std::move(request.changes.front()))) queue_.count_failure({.kind = request.kind});
}

// Half of the queue is left for other requests.
void StoreDesk::refill_queue() {
  while (!overflow_.empty() && queue_.counts().places * 2 < queue_.capacity()) {
    Request request{.kind = Request::Kind::write, .number = ++submitted_};
    const McpttId user = WithheldNews::subject_of(request.changes.emplace_back(overflow_.take_first()));
    enqueue(request);
    if (News none; !overflow_.has(user))
      withheld_.end_write(user, none);  // the queued write holds it back now
  }
}

void StoreDesk::stop() {
  queue_.lift_limit();
  refill_queue();
  queue_.signal(&StoreQueue::Signals::stopping, true);
}

void StoreDesk::follow(std::function<void(News)> listener) {
  listener_ = std::move(listener);
  queue_.signal(&StoreQueue::Signals::following, true);
}

void StoreDesk::take(Report report) {
  silence_ = {};
  const bool had_news = !report.news.empty();
  withheld_.sift(report.news);
  for (const auto& finished : report.finished) {
    if (writes_.empty() || writes_.front().number != finished.number) continue;
    withheld_.end_write(writes_.front().subject, report.news);
    writes_.pop_front();
  }
  if (!report.news.empty()) listener_(std::move(report.news));
  if (had_news) queue_.signal(&StoreQueue::Signals::news_unread, false);
  for (auto& finished : report.finished) complete(std::move(finished));
  set_fault(std::move(report.fault));
  if (!fault_) refill_queue();
}

void StoreDesk::complete(Report::Finished finished) {
  if (const auto late = late_.extract(finished.number); late && finished.outcome) late.mapped()();
  if (const auto waiting = waiting_.extract(finished.number))
    waiting.mapped().done(std::move(finished.outcome));
}

void StoreDesk::tick(std::uint64_t use) {
  now_ += tick_interval;
  silence_ = use != 0 && use == last_use_ ? silence_ + tick_interval : Duration();
  last_use_ = use;
  if (silence_ >= (importing_ ? import_hang_limit : hang_limit) && !fault_) set_fault(no_answer());
  if (overflowing_ && !fault_) overflowing_ = !overflow_.empty() || unfinished() > queue_.capacity() / 2;

  std::vector<std::uint64_t> overdue;
  for (const auto& [number, waiting] : waiting_) {
    if (waiting.kind == Request::Kind::catch_up ? silence_ >= catch_up_patience
                                                : now_ - waiting.since > hang_limit)
      overdue.push_back(number);
  }
  for (const auto number : overdue) abandon(number, no_answer());
}

void StoreDesk::abandon(std::uint64_t number, const Error& error) {
  const auto entry = waiting_.extract(number);
  if (!entry) return;
  Waiting& waiting = entry.mapped();
  if (is_tried_once(waiting.kind) && !queue_.withdraw(number) && waiting.stored_late)
    late_.emplace(number, std::move(waiting.stored_late));
  post_completion(loop_, std::move(waiting.done), tl::unexpected(error));
}

void StoreDesk::set_fault(std::optional<Error> fault) {
  if (fault.has_value() != fault_.has_value()) {
    LogLine line(fault ? "store_down" : "store_up");
    if (fault) line.add("reason", fault->message);
    log_.write(fault ? Severity::error : Severity::info,
               line.add("queued", std::to_string(queue_.counts().places)));
  }
  fault_ = std::move(fault);
  while (fault_ && !waiting_.empty()) abandon(waiting_.begin()->first, *fault_);
  if (fault_) submit_deferred();
}

}  // namespace mcptt::db
