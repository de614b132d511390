#include "client/cli/call_list.hpp"

namespace mcptt::client {

void CallList::add_outgoing(CallId call, const McpttId& callee) {
  calls_[call] = {callee, Stage::calling};
  current_ = call;
}

void CallList::update(const Event& event) {
  if (const auto* incoming = std::get_if<IncomingCall>(&event)) {
    if (calls_.empty()) current_ = incoming->call;
    calls_[incoming->call] = {incoming->caller, Stage::ringing};
  } else if (const auto* connected = std::get_if<Connected>(&event)) {
    calls_[connected->call] = {connected->peer, Stage::connected};
  } else if (const auto* hold = std::get_if<HoldChanged>(&event)) {
    calls_[hold->call].held_by_us = hold->by_us;
    calls_[hold->call].held_by_peer = hold->by_peer;
  } else if (const auto* failed = std::get_if<CallFailed>(&event)) {
    remove(failed->call);
  } else if (const auto* ended = std::get_if<CallEnded>(&event)) {
    remove(ended->call);
  }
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

void CallList::remove(CallId call) {
  calls_.erase(call);
  if (call == current_ && !calls_.empty()) current_ = calls_.rbegin()->first;
}

}  // namespace mcptt::client
