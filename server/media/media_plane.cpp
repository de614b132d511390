#include "server/media/media_plane.hpp"

#include <algorithm>
#include <deque>
#include <string>

#include "server/media/worker_link.hpp"

namespace mcptt::server {
namespace {

void prepare(SocketGroup& group, const MediaPorts& ports) {
  group.rtp.socket().mark(ports.speech_dscp);
  group.rtcp.socket().mark(ports.speech_dscp);
  group.control.socket().mark(ports.floor_dscp);
  if (ports.expects_early_floor) group.control.hold_strays();
}

}  // namespace

struct MediaPlane::Parts {
  OwnMediaAddresses own;
  std::deque<WorkerLink> workers;
  std::size_t usable_workers = 0;  // the first so many have ports on every address
  std::uint64_t calls_made = 0;
  std::uint64_t sessions_made = 0;
};

MediaPlane::MediaPlane() : parts_(std::make_unique<Parts>()) {}
MediaPlane::~MediaPlane() = default;

Result<std::unique_ptr<MediaPlane>> MediaPlane::open(Loop& signalling, const std::vector<Loop*>& workers,
                                                     const MediaPorts& ports) {
  if (ports.addresses.empty()) return fail("there is no media address");
  std::unique_ptr<MediaPlane> plane(new MediaPlane);
  Parts& parts = *plane->parts_;
  for (Loop* loop : workers) parts.workers.emplace_back(signalling, *loop, parts.own, ports.stopwatch);
  if (workers.empty()) parts.workers.emplace_back(signalling, signalling, parts.own, ports.stopwatch);

  parts.usable_workers = parts.workers.size();
  const auto& shown = ports.advertised.empty() ? ports.addresses : ports.advertised;
  for (std::size_t i = 0; i < ports.addresses.size(); ++i) {
    const auto groups = plane->open_groups(ports.addresses[i], shown.at(i), ports);
    if (!groups) return fail(groups);
    parts.usable_workers = std::min(parts.usable_workers, *groups);
  }
  return plane;
}

bool MediaPlane::has_address(Family family) const { return !parts_->workers.front().pool(family).empty(); }

StandingPorts MediaPlane::new_session(Family family) {
  const std::uint64_t id = parts_->sessions_made++;
  return {parts_->workers[id % parts_->usable_workers], id, family};
}

MediaCall MediaPlane::new_call() {
  const std::uint64_t id = parts_->calls_made++;
  return {parts_->workers[id % parts_->usable_workers], id};
}

MediaCounters MediaPlane::counters() const {
  MediaCounters total;
  for (const auto& worker : parts_->workers) worker.add_to(total);
  return total;
}

void MediaPlane::tap(const McpttId& user, const std::shared_ptr<ControlTap>& tap) {
  for (auto& link : parts_->workers) {
    link.run([user, tap](MediaWorker& worker) {
      worker.taps().erase(user);
      if (tap) worker.taps().emplace(user, tap);
    });
  }
}

// Deals the groups out to the workers in turn, and gives their number.
Result<std::size_t> MediaPlane::open_groups(const Host& host, const Host& shown, const MediaPorts& ports) {
  if (host.is_unspecified()) return fail("media address " + host.to_string() + " cannot be named in SDP");

  std::size_t opened = 0;
  std::string obstacle = "a group needs an even port and the two after it";
  unsigned port = std::max(2U, ports.first_port + ports.first_port % 2U);
  while (opened < ports.groups_per_address && port + 2 <= ports.last_port) {
    const Address rtp{host, static_cast<std::uint16_t>(port)};
    const Address in_sdp{shown, rtp.port};
    if (const auto group = parts_->workers[opened % parts_->workers.size()].open_group(rtp, in_sdp)) {
      for (const auto& own : {rtp, in_sdp}) parts_->own.insert({own, rtcp_beside(own), control_beside(own)});
      prepare(**group, ports);
      ++opened;
      port += 4;
    } else {
      obstacle = group.error().message;
      port += 2;
    }
  }
  if (opened > 0) return opened;
  return fail("cannot open media ports " + std::to_string(ports.first_port) + "-" +
              std::to_string(ports.last_port) + " on " + host.to_string() + ": " + obstacle);
}

}  // namespace mcptt::server
