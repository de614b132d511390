#include "db/store_queue.hpp"

#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace mcptt::db {

std::size_t call_records_in(const Request& request) {
  const auto* calls = request.changes.empty() ? nullptr : std::get_if<AddCallEntries>(request.changes.data());
  return calls == nullptr ? 0 : calls->entries.size();
}

StoreQueue::StoreQueue(std::size_t capacity)
    : capacity_(capacity), event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (event_ < 0) throw std::system_error(errno, std::generic_category(), "eventfd");
}

StoreQueue::~StoreQueue() { close(event_); }

bool StoreQueue::add(Request& request, std::vector<std::uint64_t>& displaced) {
  const std::lock_guard lock(mutex_);
  const Lane lane = request.kind == Request::Kind::records ? Lane::records : Lane::state;
  auto& records = requests(Lane::records);
  const auto fits = [&] { return counts_.places + request.places <= capacity_; };
  while (!fits() && lane == Lane::state && !records.empty()) {
    count_as_failed(records.back());
    counts_.places -= records.back().places;
    displaced.push_back(records.back().number);
    records.pop_back();
  }
  if (!fits()) return false;
  counts_.places += request.places;
  requests(lane).push_back(std::move(request));
  wake();
  return true;
}

bool StoreQueue::withdraw(std::uint64_t number) {
  const std::lock_guard lock(mutex_);
  auto& waiting = requests(Lane::state);
  const auto found = std::ranges::lower_bound(waiting, number, {}, &Request::number);
  if (found == waiting.end() || found->number != number) return false;
  count_as_failed(*found);
  counts_.places -= found->places;
  *found = {.kind = Request::Kind::withdrawn, .number = number, .places = 0};
  return true;
}

void StoreQueue::signal(bool Signals::*which, bool value) {
  const std::lock_guard lock(mutex_);
  signals_.*which = value;
  wake();
}

StoreQueue::Signals StoreQueue::signals() const {
  const std::lock_guard lock(mutex_);
  return signals_;
}

StoreQueue::Counts StoreQueue::counts() const {
  const std::lock_guard lock(mutex_);
  return counts_;
}

void StoreQueue::rearm() {
  const std::lock_guard lock(mutex_);
  eventfd_t count = 0;
  if (std::exchange(woken_, false)) eventfd_read(event_, &count);
}

std::vector<Request> StoreQueue::take(Lane lane, std::size_t most) {
  constexpr std::size_t most_places = 2000;
  const std::lock_guard lock(mutex_);
  auto& waiting = requests(lane);
  std::vector<Request> taken;
  for (std::size_t places = 0; !waiting.empty() && taken.size() < most && places < most_places;) {
    Request& next = waiting.front();
    if (next.kind != Request::Kind::withdrawn) {
      if (!taken.empty() && (next.kind != taken.front().kind || next.fetch)) break;
      places += next.places;
      taken.push_back(std::move(next));
    }
    waiting.pop_front();
  }
  return taken;
}

void StoreQueue::put_back(Lane lane, std::vector<Request> requests) {
  const std::lock_guard lock(mutex_);
  auto& waiting = this->requests(lane);
  waiting.insert(waiting.begin(), std::move_iterator(requests.begin()), std::move_iterator(requests.end()));
}

void StoreQueue::release(std::size_t places) {
  const std::lock_guard lock(mutex_);
  counts_.places -= places;
}

void StoreQueue::count_failure(const Request& request) {
  const std::lock_guard lock(mutex_);
  count_as_failed(request);
}

void StoreQueue::count_as_failed(const Request& request) {
  if (request.kind == Request::Kind::write || request.kind == Request::Kind::commit) ++counts_.failed_writes;
  counts_.lost_records += call_records_in(request);
}

void StoreQueue::wake() {
  if (!std::exchange(woken_, true)) eventfd_write(event_, 1);
}

}  // namespace mcptt::db
