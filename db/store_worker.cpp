#include "db/store_worker.hpp"

#include <poll.h>

#include <algorithm>

namespace mcptt::db {
namespace {

constexpr auto retry_interval = 250ms;
constexpr auto news_interval = 500ms;  // in case a notification is lost

Document nothing() { return std::optional<std::string>(); }

}  // namespace

void StoreWorker::run() {
  const auto going_on = [this] { return !queue_.signals().stopping; };
  for (queue_.rearm(); going_on(); queue_.rearm()) {
    bool busy = state_.may_try() && serve(Lane::state);
    news_due_ |= busy;
    busy |= going_on() && read_news();
    if (going_on() && records_.may_try() && serve(Lane::records)) busy = news_due_ = true;
    if (!busy) wait();
  }
  wind_up();
}

template <class Use>
auto StoreWorker::attempt(Progress& progress, Use use) {
  const auto began = std::chrono::steady_clock::now();
  current_use_ = ++uses_;
  auto outcome = use();
  current_use_ = 0;
  progress.fault.reset();
  if (!outcome && (store_.failed_for_now() || &progress == &news_)) {
    const auto now = std::chrono::steady_clock::now();
    progress.fault = outcome.error();
    progress.retry_at = now + retry_interval;
    given_up_ = now - began > 1s && queue_.signals().stopping;  // one time-out is enough to wait for
  }
  return outcome;
}

// Whether it has got any further.
bool StoreWorker::serve(Lane lane) {
  Progress& own = progress(lane);
  if (own.fault && lane == Lane::state) {
    // Only a write that succeeds ends an outage, so with none waiting it makes one that changes nothing.
    auto first = queue_.take(lane, 1);
    const bool writes = !first.empty() && first.front().kind == Request::Kind::write;
    queue_.put_back(lane, std::move(first));
    if (!writes) {
      const Change probe = DeleteNode{};
      attempt(own, [&] { return store_.apply({&probe, 1}); });
      report();
      return !own.fault;
    }
  }
  auto requests = queue_.take(lane, own.width);
  if (requests.empty()) {
    if (std::exchange(own.fault, std::nullopt)) report();  // the records that failed have given way
    return false;
  }
  const auto kind = requests.front().kind;
  if (kind == Request::Kind::read) {
    finish(requests.front(), attempt(own, [&] { return requests.front().fetch(store_); }));
  } else if (const auto stored = kind == Request::Kind::catch_up ? Result<>() : apply(lane, requests)) {
    for (const auto& request : requests) finish(request, nothing());
    own.width = std::min(own.width, SIZE_MAX / 2) * 2;
  } else if (!own.fault) {
    narrow(lane, std::move(requests), stored.error());
  } else if (kind == Request::Kind::commit) {
    for (const auto& request : requests) finish(request, fail(stored));
  } else {
    queue_.put_back(lane, std::move(requests));
  }
  report();
  return !own.fault;
}

Result<> StoreWorker::apply(Lane lane, std::vector<Request>& requests) {
  std::vector<Change> changes;
  for (auto& request : requests) std::ranges::move(request.changes, std::back_inserter(changes));
  auto stored = attempt(progress(lane), [&] { return store_.apply(changes); });
  auto lent = changes.begin();
  for (auto& request : requests) {
    for (auto& change : request.changes) change = std::move(*lent++);
  }
  return stored;
}

// The database rejects something in `requests` for good. Halving finds it, and spares the rest.
void StoreWorker::narrow(Lane lane, std::vector<Request> requests, const Error& error) {
  progress(lane).width = std::max<std::size_t>(requests.size() / 2, 1);
  if (requests.size() > 1) return queue_.put_back(lane, std::move(requests));
  Request& request = requests.front();
  if (const auto count = call_records_in(request); count > 1) {
    auto& entries = std::get<AddCallEntries>(request.changes.front()).entries;
    Request half{.kind = request.kind, .places = count / 2};
    const auto middle = entries.begin() + static_cast<std::ptrdiff_t>(half.places);
    half.changes.emplace_back(
        AddCallEntries{{std::move_iterator(entries.begin()), std::move_iterator(middle)}});
    entries.erase(entries.begin(), middle);
    request.places -= half.places;
    requests.insert(requests.begin(), std::move(half));
    return queue_.put_back(lane, std::move(requests));
  }
  if (!is_conflict(error))
    log_.write(Severity::error, LogLine("store_rejected").add("reason", error.message));
  finish(request, tl::unexpected(error));
}

void StoreWorker::finish(const Request& request, Document outcome) {
  if (!outcome && !is_conflict(outcome.error())) queue_.count_failure(request);
  if (request.kind == Request::Kind::write || request.kind == Request::Kind::catch_up) {
    unsettled_.push_back({request.number, std::move(outcome)});
  } else {
    report_.finished.push_back({request.number, std::move(outcome)});
    queue_.release(request.places);
  }
}

// One page at a time, and only once the loop has taken the last. Until someone follows, the store keeps it.
bool StoreWorker::read_news() {
  const auto signals = queue_.signals();
  if (!signals.following || signals.news_unread || !news_due_ || !news_.may_try()) return false;
  auto news = attempt(news_, [&] { return store_.news(); });
  news_due_ = !news || news->more;
  if (!news_due_) settle();
  if (news) report_.news = std::move(*news);
  if (!report_.news.empty()) queue_.signal(&StoreQueue::Signals::news_unread, true);
  report();
  return !news_.fault && news_due_;
}

void StoreWorker::settle() {
  queue_.release(unsettled_.size());
  std::ranges::move(unsettled_, std::back_inserter(report_.finished));
  unsettled_.clear();
}

void StoreWorker::report() {
  if (const auto signals = queue_.signals(); !signals.following || signals.stopping) settle();
  for (const Progress* one : {&news_, &records_, &state_}) {
    if (one->fault) report_.fault = one->fault;
  }
  tell_(std::exchange(report_, {}));
}

void StoreWorker::wait() {
  const auto signals = queue_.signals();
  const bool troubled = state_.fault || records_.fault || news_.fault;
  if (signals.following && !signals.news_unread && !troubled) {
    if (!news_due_) store_.await_news(queue_.descriptor(), news_interval);
    news_due_ = true;
    return;
  }
  pollfd event{queue_.descriptor(), POLLIN, 0};
  poll(&event, 1, troubled ? static_cast<int>(retry_interval.count()) : -1);
  news_due_ |= troubled;
}

// Each lane has one more chance, however lately it has failed.
void StoreWorker::wind_up() {
  std::size_t changes = 0;
  std::size_t call_records = 0;
  for (const Lane lane : {Lane::state, Lane::records}) {
    auto first = queue_.take(lane, 1);
    if (first.empty()) continue;
    queue_.put_back(lane, std::move(first));
    progress(lane).fault.reset();
    while (!given_up_ && serve(lane)) {
    }
    for (std::vector<Request> left; !(left = queue_.take(lane, SIZE_MAX)).empty();) {
      for (const auto& request : left) {
        changes += request.kind == Request::Kind::write ? 1 : 0;
        call_records += call_records_in(request);
      }
    }
  }
  report();
  if (changes + call_records == 0) return;
  log_.write(Severity::error, LogLine("store_writes_lost")
                                  .add("changes", std::to_string(changes))
                                  .add("call_records", std::to_string(call_records)));
}

}  // namespace mcptt::db
