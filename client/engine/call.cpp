// TS 24.379 11.1.3 and 11.1.4: the end of a call.
#include "client/engine/call.hpp"

#include <utility>

namespace mcptt::client {

Call::Call(Context& context, Sessions& sessions, CallId id, Finished finished)
    : context_(context),
      sessions_(sessions),
      id_(id),
      finished_(std::move(finished)),
      emergency_(context, id),

      reported_hold_{id},
      limit_(context.loop().clock()) {
  limit_waiting();
}

void Call::use(std::unique_ptr<Leg> leg) {
  leg_ = std::move(leg);
  leg_->report_to(*this);
  media_ = std::make_unique<CallMedia>(context_, id_, leg_->sockets());
  negotiation_.emplace(context_, *media_);
}

// The server limits ringing. This is for when it has vanished, and lies above timer C of RFC 3261 16.6.
void Call::limit_waiting() {
  limit_.start(200s, [this] { finish(CallEnded{id_, CallEnded::By::loss}); });
}

void Call::hang_up() {
  if (state_ == State::ringing) {
    decline();
  } else if (state_ != State::over) {
    finish(CallEnded{id_, CallEnded::By::us});
  }
}

void Call::give_up_if_unanswered() {
  if (!is_connected() && !is_over()) finish(CallEnded{id_, CallEnded::By::loss});
}

void Call::on_ended(CallEnded::By by, std::string release_reason) {
  if (release_reason == bodies::not_selected || release_reason == bodies::key_not_authentic)
    emergency_.undo_last_request();
  finish(CallEnded{id_, by, std::move(release_reason)});
}

void Call::set_peer(const McpttId& peer) {
  peer_ = peer;
  emergency_.set_peer(peer);
}

void Call::connect(std::string answer_state) {
  state_ = State::connected;
  emergency_.set_connected(true);
  media_->set_peer(peer_);
  limit_.stop();
  context_.tell(Connected{id_, peer_, negotiation_->floor_control(), std::move(answer_state),
                          !leg_->own_dialog(), media_->is_encrypted()});
  negotiation_->start_floor_control();
  note_change();
  report_outcome(true);
}

void Call::report_outcome(bool success) {
  for (const auto& tell : std::exchange(origination_.on_outcome, {})) tell(success);
}

void Call::finish(Event last, sip::Warning warning) {
  if (state_ == State::ringing) emergency_.undo_last_request();
  emergency_.on_response({.status = 487});
  if (state_ == State::connected || !origination_.silent) context_.tell(std::move(last));
  state_ = State::over;
  emergency_.set_connected(false);
  if (leg_) leg_->end({});
  media_->close();
  report_outcome(false);
  limit_.start(0s, [finished = std::move(finished_), warning] { finished(warning); });
}

}  // namespace mcptt::client
