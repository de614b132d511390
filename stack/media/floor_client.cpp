#include "stack/media/floor_client.hpp"

#include <utility>

namespace mcptt::media {
namespace {

template <class Cause>
Cause cause_of(const FloorMessage& message) {
  return message.rejection ? Cause{message.rejection->cause} : Cause::other;
}

}  // namespace

FloorClient::FloorClient(Clock& clock, const Settings& settings, Handlers handlers)
    : clock_(clock), settings_(settings), handlers_(std::move(handlers)) {}

void FloorClient::start(ImplicitRequest request) {
  if (request == ImplicitRequest::accepted) await_answer();
  if (request == ImplicitRequest::granted) begin_talking();
}

void FloorClient::receive(std::string_view datagram) {
  for (const auto& message : read_floor_messages(datagram)) handle(message);
}

bool FloorClient::admit_speech() {
  if (state_ == State::has_permission) return false;
  if (state_ == State::pending_release) enter(State::has_no_permission);
  watch_for_end_of_speech();
  return true;
}

// A press need not wait for the answer to the last release.
bool FloorClient::press(std::optional<std::uint8_t> priority) {
  if (state_ != State::has_no_permission && state_ != State::pending_release) return false;
  priority_ = priority;
  await_answer();
  send_request();
  return true;
}

bool FloorClient::release() {
  if (state_ == State::has_no_permission || state_ == State::pending_release) return false;
  begin_release();
  return true;
}

bool FloorClient::take_up_grant() {
  if (state_ != State::granted_from_queue) return false;
  begin_talking();
  return true;
}

bool FloorClient::ask_queue_position() {
  if (state_ != State::queued) return false;
  const auto ask = [this] { send({.type = FloorMessageType::queue_position_request}); };
  repeats_.start(settings_.timers.repeat_position_request, settings_.timers.position_request_sends, ask,
                 [this] {
                   begin_release();
                   handlers_.notify(FloorRequestTimedOut{});
                 });
  ask();
  return true;
}

void FloorClient::handle(const FloorMessage& message) {
  if (message.wants_ack) {
    send({.type = FloorMessageType::ack, .source = AckSource::participant, .acknowledged = message.type});
  }
  switch (message.type) {
    case FloorMessageType::granted:
      return on_granted(message);
    case FloorMessageType::taken:
      return on_taken(message);
    case FloorMessageType::idle:
      return on_idle();
    case FloorMessageType::deny:
      return on_deny(message);
    case FloorMessageType::revoke:
      return on_revoke(message);
    case FloorMessageType::queue_position_info:
      return on_queue_position(message);
    default:
      return;
  }
}

void FloorClient::on_granted(const FloorMessage& message) {
  if (state_ == State::has_no_permission || state_ == State::pending_release) return;
  settings_.audio_ssrc = message.audio_ssrc.value_or(settings_.audio_ssrc);
  talk_time_ = message.duration ? std::optional(std::chrono::seconds(*message.duration)) : std::nullopt;

  if (state_ == State::pending_request) {
    begin_talking();
  } else if (state_ == State::queued) {
    enter(State::granted_from_queue);
    take_up_.start(settings_.timers.take_up_grant, [this] { begin_release(); });
    handlers_.notify(FloorGrantedFromQueue{talk_time_});
  }
}

void FloorClient::on_taken(const FloorMessage& message) {
  if (grant_is_fresh()) return;
  if (!may_wait_for_floor()) enter(State::has_no_permission);
  watch_for_end_of_speech();
  show(Shown::taken, FloorTaken{McpttId::parse(message.granted_party.value_or("")).value_or(McpttId{})});
}

void FloorClient::on_idle() {
  if (state_ == State::pending_request || grant_is_fresh()) return;
  enter(State::has_no_permission);
  end_of_rtp_.stop();
  show(Shown::idle, FloorIdle{});
}

void FloorClient::on_deny(const FloorMessage& message) {
  if (state_ != State::pending_request && !is_queued()) return;
  enter(State::has_no_permission);
  handlers_.notify(FloorDenied{cause_of<DenyCause>(message), message.rejection.value_or(Rejection{}).phrase});
}

void FloorClient::on_revoke(const FloorMessage& message) {
  if (state_ == State::has_permission || state_ == State::granted_from_queue) {
    begin_release();
    handlers_.notify(FloorRevoked{cause_of<RevokeCause>(message)});
  } else if (state_ == State::has_no_permission) {
    send_release();  // speech of ours was delayed on its way, and the server revokes until it hears this
  }
}

void FloorClient::on_queue_position(const FloorMessage& message) {
  if (state_ != State::pending_request && state_ != State::queued) return;
  enter(State::queued);
  handlers_.notify(FloorQueued{message.queue.value_or(QueueInfo{}).position});
}

void FloorClient::enter(State state) {
  state_ = state;
  repeats_.stop();
  take_up_.stop();
}

void FloorClient::await_answer() {
  enter(State::pending_request);
  shown_ = Shown::nothing;
  repeats_.start(
      settings_.timers.repeat_request, settings_.timers.request_sends, [this] { send_request(); },
      [this] {
        enter(State::has_no_permission);
        handlers_.notify(FloorRequestTimedOut{});
      });
}

void FloorClient::begin_talking() {
  enter(State::has_permission);
  granted_at_ = clock_.now();
  end_of_rtp_.stop();
  shown_ = Shown::nothing;
  handlers_.notify(FloorGranted{talk_time_});
}

void FloorClient::begin_release() {
  enter(State::pending_release);
  repeats_.start(
      settings_.timers.repeat_release, settings_.timers.release_sends, [this] { send_release(); },
      [this] { enter(State::has_no_permission); });
  send_release();
}

void FloorClient::watch_for_end_of_speech() {
  end_of_rtp_.start(settings_.timers.end_of_rtp, [this] {
    if (state_ == State::has_no_permission) show(Shown::idle, FloorIdle{});
  });
}

void FloorClient::show(Shown shown, const FloorEvent& event) {
  if (std::exchange(shown_, shown) != shown) handlers_.notify(event);
}

void FloorClient::send_request() {
  send({.type = FloorMessageType::request,
        .priority = priority_,
        .indicator = floor_indicator(emergency_, settings_.queueing)});
}

void FloorClient::send_release() {
  send({.type = FloorMessageType::release, .indicator = floor_indicator(emergency_, settings_.queueing)});
}

void FloorClient::send(FloorMessage message) {
  message.ssrc = settings_.floor_ssrc;
  handlers_.send(write_floor_message(message));
}

// Floor Idle or Floor Taken tells a silent holder that T1 has ended its grant. Just after the grant it can
// only be an older message that the grant overtook.
bool FloorClient::grant_is_fresh() const {
  constexpr Duration longest_reordering = 500ms;
  return state_ == State::has_permission && clock_.now() - granted_at_ < longest_reordering;
}

// Whether our request outlives the news that someone else has the floor: the server may yet queue it or let
// it pre-empt, and otherwise denies it.
bool FloorClient::may_wait_for_floor() const {
  if (state_ != State::pending_request) return is_queued();
  return settings_.queueing || emergency_ || priority_.value_or(0) > 0;
}

}  // namespace mcptt::media
