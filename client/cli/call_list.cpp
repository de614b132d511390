#include "client/cli/call_list.hpp"

#include <algorithm>

namespace mcptt::client {

void CallList::add_outgoing(CallId call, Entry entry) {
  calls_[call] = std::move(entry);
  current_ = call;
}

void CallList::update(const Event& event) {
  std::visit([this](const auto& kind) { this->on(kind); }, event);
}

void CallList::on(const IncomingCall& event) {
  enter(event.call) = {event.caller.str(), Stage::ringing};
  if (event.replaces == current_) current_ = event.call;
}

// This is the first that is heard of a call that was initiated remotely without notice.
void CallList::on(const Connected& event) {
  Entry& entry = enter(event.call);
  entry.peer = event.peer.str();
  entry.stage = Stage::connected;
}

void CallList::on(const HoldChanged& event) {
  Entry& entry = enter(event.call);
  entry.held_by_us = event.by_us;
  entry.held_by_peer = event.by_peer;
}

void CallList::on(const CallTransferred& event) {
  enter(event.new_call).peer = event.target.str();
  if (event.call == current_) current_ = event.new_call;
}

Result<> CallList::use(CallId call) {
  if (!calls_.contains(call)) return fail("there is no such call");
  current_ = call;
  return {};
}

const CallList::Entry* CallList::find(CallId call) const {
  const auto found = calls_.find(call);
  return found == calls_.end() ? nullptr : &found->second;
}

Result<CallId> CallList::current() const {
  if (calls_.empty()) return fail("there is no call");
  return current_;
}

Result<CallId> CallList::ringing() const {
  if (const Entry* entry = find(current_); entry != nullptr && entry->stage == Stage::ringing)
    return current_;
  for (const auto& [call, entry] : calls_) {
    if (entry.stage == Stage::ringing) return call;
  }
  return fail("no call is ringing");
}

Result<CallList::AnnouncedTransfer> CallList::announced_transfer() const {
  const auto latest = std::find_if(calls_.rbegin(), calls_.rend(), [&](const auto& numbered) {
    const auto& about = numbered.second.consults_about;
    return about && (numbered.first == current_ || about == current_);
  });
  if (latest != calls_.rend()) return AnnouncedTransfer{*latest->second.consults_about, latest->first};
  return fail("there is no consultation; consult starts one");
}

CallList::Entry& CallList::enter(CallId call) {
  if (calls_.empty()) current_ = call;
  return calls_[call];
}

void CallList::remove(CallId call) {
  calls_.erase(call);
  if (call == current_ && !calls_.empty()) current_ = calls_.rbegin()->first;
}

}  // namespace mcptt::client
