#include "server/media/media_call.hpp"

#include <utility>

#include "server/media/standing_ports.hpp"
#include "server/media/worker_link.hpp"

namespace mcptt::server {

MediaCall::MediaCall(MediaCall&& other) noexcept = default;

MediaCall& MediaCall::operator=(MediaCall&& other) noexcept {
  if (this == &other) return *this;
  end();
  link_ = other.link_;
  id_ = other.id_;
  placed_ = other.placed_;
  emergency_ = other.emergency_;
  inactive_ = std::move(other.inactive_);
  return *this;
}

MediaCall::~MediaCall() { end(); }

Result<PortGroup> MediaCall::reserve(Family family) {
  PortPool& pool = link_->pool(family);
  if (pool.empty()) return fail(family == Family::v4 ? "no IPv4 media address" : "no IPv6 media address");
  placed_ = true;
  return pool.reserve();
}

std::optional<PortGroup> MediaCall::reserve_towards(const Address& server) {
  placed_ = true;
  return link_->pool(server.host.family()).reserve_towards(server);
}

PortGroup MediaCall::borrow(const StandingPorts& session) {
  if (!std::exchange(placed_, true)) link_ = session.place_.worker;
  PortPool::Entry& entry = *session.group_.entry_;
  return entry.pool->share(entry, session.place_);
}

void MediaCall::start(const PortGroup& caller_ports, const PortGroup& callee_ports,
                      CallDescription description, std::function<void()> inactive) {
  inactive_ = std::make_shared<std::function<void()>>(std::move(inactive));
  CallRelay::Setup setup{.places = {caller_ports.place(), callee_ports.place()},
                         .description = std::move(description),
                         .emergency = emergency_,
                         .inactive = inactive_,
                         .signalling = &link_->signalling(),
                         .started = link_->signalling().clock().now(),
                         .stopwatch = link_->stopwatch()};
  for (const auto side : media::both_sides) {
    const StandingPlace& session = setup.places[side].session;
    if (session.worker == nullptr) continue;
    session.worker->run([id = session.id, call = StandingChannels::Call{link_, id_, side}](
                            MediaWorker& worker) { worker.find_session(id)->attach(call); });
  }
  link_->run([id = id_, setup = std::move(setup)](MediaWorker& worker) mutable {
    worker.start_call(id, std::move(setup));
  });
}

void MediaCall::update(media::Side side, LegDescription description) {
  if (!started()) return;
  link_->run([id = id_, side, description = std::move(description)](MediaWorker& worker) mutable {
    worker.call(id).update(side, std::move(description));
  });
}

void MediaCall::set_emergency(media::Side side, bool emergency) {
  emergency_[side] = emergency;
  if (!started()) return;
  link_->run(
      [id = id_, side, emergency](MediaWorker& worker) { worker.call(id).set_emergency(side, emergency); });
}

void MediaCall::request_floor(media::Side side) {
  link_->run([id = id_, side](MediaWorker& worker) { worker.call(id).request_floor(side); });
}

void MediaCall::label(std::string call) const {
  if (!started()) return;
  link_->run([id = id_, call = std::move(call)](MediaWorker& worker) { worker.call(id).label(call); });
}

void MediaCall::end() {
  if (started()) link_->run([id = id_](MediaWorker& worker) { worker.end_call(id); });
}

}  // namespace mcptt::server
