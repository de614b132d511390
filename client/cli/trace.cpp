#include "client/cli/trace.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

#include "client/cli/report.hpp"
#include "client/cli/wire_summary.hpp"
#include "stack/media/rtp.hpp"
#include "stack/sip/parser.hpp"

namespace mcptt::client {

Result<std::unique_ptr<Trace>> Trace::open(const std::string& path) {
  File file(std::fopen(path.c_str(), "w"), std::fclose);
  if (!file) return fail("cannot write " + path + ": " + std::generic_category().message(errno));
  return std::unique_ptr<Trace>(new Trace(std::move(file)));
}

Trace::~Trace() { end_bursts_before(WallTime::max()); }

void Trace::add(const WireMessage& message) {
  const WallTime now = std::chrono::system_clock::now();
  end_bursts_before(now - 1s);
  if (message.channel == WireMessage::Channel::speech) return add_speech(message, now);
  if (message.channel == WireMessage::Channel::floor) {
    for (const auto& floor : media::read_floor_messages(message.bytes)) {
      write(now, message.sent, "floor", summarise(floor));
    }
  } else if (message.channel == WireMessage::Channel::session_control) {
    for (const auto& control : media::read_session_control(message.bytes)) {
      write(now, message.sent, "session", summarise(control));
    }
  } else if (const sip::Parsed parsed = sip::parse(message.bytes); !parsed.message.method_name.empty()) {
    write(now, message.sent, "sip", summarise(parsed.message), parsed.message.call_id);
  }
}

void Trace::add_speech(const WireMessage& message, WallTime now) {
  const auto packet = media::read_rtp(message.bytes);
  if (!packet) return;
  const Source source{message.sent, packet->header.ssrc};
  Burst& burst = bursts_[source];
  if (packet->header.marker && burst.packets > 0) {
    write_burst(source, burst);
    burst = {};
  }
  if (burst.packets++ == 0) burst.first = now;
  burst.last = now;
}

void Trace::end_bursts_before(WallTime time) {
  std::erase_if(bursts_, [&](const auto& entry) {
    const bool over = entry.second.last < time;
    if (over) write_burst(entry.first, entry.second);
    return over;
  });
}

void Trace::write_burst(const Source& source, const Burst& burst) {
  write(burst.first, source.first, "speech",
        fmt::format("speech, {} packet{}", burst.packets, burst.packets == 1 ? "" : "s"));
}

void Trace::write(WallTime time, bool sent, std::string_view channel, std::string_view summary,
                  std::string_view call_id) {
  const auto since_1970 = time.time_since_epoch();
  const std::string line =
      fmt::format("{}.{:06}\t{}\t{}\t{}\t{}\n", since_1970 / 1s, since_1970 % 1s / 1us,
                  sent ? "sent" : "received", channel, printable(summary), printable(call_id));
  std::fputs(line.c_str(), file_.get());
  std::fflush(file_.get());
}

}  // namespace mcptt::client
