#include "server/trace/tracer.hpp"

#include <algorithm>

#include "server/media/control_tap.hpp"
#include "server/trace/control_packets.hpp"

namespace mcptt::server {

Tracer::Tracer(Loop& loop, const config::Settings::Trace& limits, Log& log, TraceHooks hooks)
    : loop_(loop), limits_(limits), log_(log), hooks_(std::move(hooks)), relisting_(loop.clock()) {}

bool Tracer::start(const McpttId& user, Duration length) {
  if (!traces(user) && !make_room_for(user)) return false;
  auto dropped = store_.open(user, loop_.clock().wall() + length);
  const auto [running, is_new] = running_.try_emplace(user, loop_.clock());
  running->second.start(length, [this, user] {
    log_.write(Severity::info, LogLine("trace_expired").add("user", user.str()));
    stop(user);
  });
  if (!is_new) return true;

  hooks_.watch_sip(this);
  hooks_.tap_control(user, std::make_shared<ControlTap>(loop_, std::move(dropped),
                                                        [this, user](const ControlDatagram& datagram) {
                                                          on_control(user, datagram);
                                                        }));
  list_dialogs_of(user);
  return true;
}

// Those that stopped first give way. It may take several, if the limit has been lowered.
bool Tracer::make_room_for(const McpttId& user) {
  if (running_.size() >= limits_.users) return false;
  auto stopped = store_.summaries();
  std::erase_if(stopped, [&](const TraceSummary& trace) { return trace.active || trace.user == user; });
  std::ranges::sort(stopped, std::greater(), &TraceSummary::until);
  for (; running_.size() + stopped.size() >= limits_.users; stopped.pop_back()) {
    log_.write(Severity::info, LogLine("trace_displaced").add("user", stopped.back().user.str()));
    store_.remove(stopped.back().user);
  }
  return true;
}

bool Tracer::discard(const McpttId& user) {
  if (traces(user)) stop(user);
  return store_.remove(user);
}

void Tracer::stop_all() {
  while (is_on()) stop(McpttId(running_.begin()->first));
}

void Tracer::stop(const McpttId& user) {
  store_.close(user, loop_.clock().wall());
  hooks_.tap_control(user, nullptr);
  running_.erase(user);
  if (is_on()) return;
  hooks_.watch_sip(nullptr);
  followed_.clear();
  last_refusal_.reset();
}

SharedTraceEntry Tracer::numbered(TraceEntry entry) {
  entry.number = ++entries_made_;
  entry.bytes.shrink_to_fit();
  return std::make_shared<const TraceEntry>(std::move(entry));
}

void Tracer::add(const McpttId& user, const SharedTraceEntry& entry) {
  if (traces(user)) store_.add(user, entry, limits_.kilobytes * 1024);
}

void Tracer::on_control(const McpttId& user, const ControlDatagram& datagram) {
  for (auto& packet : control_packets_in(datagram.bytes)) {
    add(user, numbered({.time = datagram.time,
                        .kind = packet.of_session ? TraceEntry::Kind::session : TraceEntry::Kind::floor,
                        .call = std::string(traced_call_id(datagram.label)),
                        .label = std::move(packet.name),
                        .bytes = std::move(packet.bytes),
                        .user = user,
                        .sent = datagram.sent,
                        .flow = {Protocol::udp, datagram.local, datagram.remote}}));
  }
}

}  // namespace mcptt::server
