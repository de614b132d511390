#include "server/media/standing_ports.hpp"

#include <utility>

#include "server/media/worker_link.hpp"

namespace mcptt::server {

StandingPorts::StandingPorts(WorkerLink& worker, std::uint64_t id, Family family)
    : place_{&worker, id}, group_(worker.pool(family).reserve()) {
  worker.run([place = place_, sockets = group_.place().sockets](MediaWorker& own) {
    own.open_session(place, *sockets);
  });
}

StandingPorts::StandingPorts(StandingPorts&& other) noexcept
    : place_(std::exchange(other.place_, {})), group_(std::move(other.group_)) {}

StandingPorts::~StandingPorts() {
  if (place_.worker != nullptr)
    place_.worker->run([id = place_.id](MediaWorker& own) { own.close_session(id); });
}

template <class Task>
void StandingPorts::run(Task task) const {
  place_.worker->run(
      [id = place_.id, task = std::move(task)](MediaWorker& own) { task(*own.find_session(id)); });
}

void StandingPorts::declare(LegDescription description) {
  run([description = std::move(description)](StandingChannels& session) { session.declare(description); });
}

void StandingPorts::answer_connectivity_checks(std::string fragment, std::string password) {
  place_.worker->run(
      [id = place_.id, fragment = std::move(fragment), password = std::move(password)](MediaWorker& own) {
        own.ice().set_credentials(own.find_session(id)->channels(), fragment, password);
      });
}

void StandingPorts::ignore_connectivity_checks() {
  place_.worker->run(
      [id = place_.id](MediaWorker& own) { own.ice().forget(own.find_session(id)->channels()); });
}

void StandingPorts::send(const media::SessionControlMessage& message, const Acknowledged& acknowledged) {
  run([message, then = std::weak_ptr(acknowledged)](StandingChannels& session) {
    session.announce(message, then);
  });
}

void StandingPorts::open_to_call() {
  run([](StandingChannels& session) { session.connect_without_packet(); });
}

void StandingPorts::label(std::string call) const {
  run([call = std::move(call)](StandingChannels& session) { session.channels().label(call); });
}

void StandingPorts::end_call() {
  run([](StandingChannels& session) { session.end_call(); });
}

}  // namespace mcptt::server
