#include "server/participating/session_leg.hpp"

#include <utility>

#include "server/trace/tracer.hpp"

namespace mcptt::server {

using media::ReasonCode;
using media::SessionControlMessage;

namespace {

// TS 24.380 9.3: codes 3 to 5, for a key that failed, become causes 1 to 3.
std::optional<media::DisconnectCause> cause_of(ReasonCode reason) {
  if (reason == ReasonCode::busy) return media::DisconnectCause::busy;
  const auto code = static_cast<unsigned>(reason);
  return code >= 3 && code <= 5 ? std::optional(static_cast<media::DisconnectCause>(code - 2)) : std::nullopt;
}

}  // namespace

sip::Draft accepting_refer(const Registry& registry, const PreEstablishedSession& session) {
  sip::Draft draft = asserting_our_identity(registry.settings);
  draft.contact({session.name(), sip::focus_tags}).add("Refer-Sub", "false").add("Supported", "norefersub");
  return draft;
}

SessionLeg::SessionLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device,
                       std::shared_ptr<PreEstablishedSession> session)
    : ClientLeg(registry, std::move(slot), device), session_(std::move(session)) {
  session_->occupy(*this);
}

std::string SessionLeg::identity() const { return "sip:" + call_name_ + "@" + registry().settings.domain; }

// A client learns the call's identity only from the Connect. Until then it can name only the session.
bool SessionLeg::is_named(std::string_view name) const {
  return name == call_name_ || (known_by_sip_ && name == session_->name());
}

void SessionLeg::on_left(Content farewell) {
  stage_ = Stage::left;
  report_end({.kind = connected_to().empty() ? LegEnd::Kind::cancelled : LegEnd::Kind::hung_up,
              .content = std::move(farewell)});
}

void SessionLeg::offer_first(sip::Draft draft, bool may_ring) {
  stage_ = Stage::offering;
  first_offer_ = std::move(draft);
  may_ring_ = may_ring;
  dialog().offer(first_offer_, may_ring_);
}

void SessionLeg::connect(SessionControlMessage connect, bool floor_control) {
  using Use = bodies::MediaLine::Use;
  const bodies::Sdp& client = session_->media().client();
  stage_ = Stage::connecting;
  connect.call = identity();
  connect.streams = {bodies::line_number(client, Use::speech),
                     floor_control ? bodies::line_number(client, Use::control) : std::uint8_t{0}};
  session_->connect(std::move(connect));
}

void SessionLeg::on_acknowledged(std::optional<ReasonCode> reason) {
  refused_for_ = reason ? cause_of(*reason) : std::nullopt;
  if (reason == ReasonCode::accepted) {
    stage_ = Stage::connected;
    if (const auto waiting = std::move(waiting_offer_)) offer(*waiting);
    on_connect_accepted();
  } else if (reason == ReasonCode::key_not_authentic) {
    report_bad_key();
  } else if (reason && ringing() != nullptr) {
    report_refusal(
        {.status = reason == ReasonCode::busy ? 486 : 480, .cause = "the other party refused the Connect"});
  } else if (reason) {
    report_end({.kind = LegEnd::Kind::hung_up, .content = {.cause = refused_for_}});
  } else {
    report_device_lost();
  }
}

void SessionLeg::report_bad_key() {
  if (ringing() != nullptr) return report_refusal(sip::refusal(sip::Warning::key_not_authentic));
  report_end({.kind = LegEnd::Kind::hung_up,
              .content = {.body = {.info = bodies::McpttInfo{.release_reason =
                                                                 std::string(bodies::key_not_authentic)}}}});
}

void SessionLeg::release(const Content& farewell) {
  const bool bad_key = farewell.body.info && farewell.body.info->release_reason == bodies::key_not_authentic;
  vacate({.cause = bad_key ? media::DisconnectCause::key_not_authentic : farewell.cause});
}

void SessionLeg::vacate(SessionControlMessage disconnect) {
  using Farewell = PreEstablishedSession::Farewell;
  const Stage stage = std::exchange(stage_, Stage::over);
  if (stage == Stage::over) return;
  const bool known = known_by_sip_ || stage == Stage::connecting || stage == Stage::connected;
  Farewell farewell = stage == Stage::offering ? Farewell::if_it_answers : Farewell::never;
  if (known && stage != Stage::left) farewell = Farewell::now;

  disconnect.type = SessionControlMessage::Type::disconnect;
  disconnect.call = identity();
  if (refused_for_) disconnect.cause = refused_for_;
  session_->vacate(farewell, std::move(disconnect));
  if (registry().tracer.is_on()) registry().tracer.follow(user(), session_->dialog().dialog_name());
}

void SessionLeg::offer(const Content& offer) {
  if (stage_ == Stage::connected) return ClientLeg::offer(offer);
  waiting_offer_ = std::make_unique<Content>(offer);
}

void SessionLeg::on_offer(const sip::Message& request) {
  if (stage_ != Stage::offering && !connected_to().empty()) return ClientLeg::on_offer(request);
  dialog().refuse_offer({.status = 491});
  if (stage_ == Stage::offering) dialog().offer(first_offer_, may_ring_);  // this one has displaced it
}

void SessionLeg::on_offer_result(const sip::Message& response) {
  stage_ == Stage::offering ? on_first_offer_result(response) : ClientLeg::on_offer_result(response);
}

void SessionLeg::on_offer_withdrawn() {
  if (stage_ != Stage::offering) ClientLeg::on_offer_withdrawn();
}

sip::Draft SessionLeg::write(const Content& content) {
  Content sent = content;
  if (auto& sdp = sent.body.sdp) sdp = session_->media().in_dialog(std::move(*sdp));
  return ClientLeg::write(sent);
}

void SessionLeg::on_agreed(const bodies::Sdp& description, bool is_offer) {
  session_->media().move_to(description, is_offer);
}

}  // namespace mcptt::server
