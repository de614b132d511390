// TS 24.379 11.1.3 and 11.1.4: the end of a call.
#include "client/engine/call.hpp"

#include <utility>

#include "stack/sip/content.hpp"

namespace mcptt::client {

Call::Call(Context& context, CallId id, std::unique_ptr<CallMedia> media, Finished finished)
    : context_(context),
      id_(id),
      finished_(std::move(finished)),
      emergency_(context, id),
      media_(std::move(media)),
      negotiation_(context, *media_),
      reported_hold_{id},
      limit_(context.loop().clock()) {
  limit_waiting();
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

void Call::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  using Ending = sip::Session::Ending;
  if (ending == Ending::refused) return on_refused(message);
  CallEnded ended{id_, ending == Ending::lost ? CallEnded::By::loss : CallEnded::By::remote};
  if (const auto body = sip::read_content(message); body && body->info) {
    ended.release_reason = body->info->release_reason.value_or("");
  }
  if (ended.release_reason == bodies::not_selected) emergency_.undo_last_request();
  finish(std::move(ended));
}

void Call::set_peer(const McpttId& peer) {
  peer_ = peer;
  emergency_.set_peer(peer);
}

void Call::connect(std::string answer_state) {
  state_ = State::connected;
  emergency_.set_connected(true);
  limit_.stop();
  context_.tell(Connected{id_, peer_, negotiation_.floor_control(), std::move(answer_state)});
  negotiation_.start_floor_control();
  note_change();
  report_outcome(true);
}

void Call::report_outcome(bool success) {
  for (const auto& tell : std::exchange(origination_.on_outcome, {})) tell(success);
}

void Call::finish(Event last, sip::Warning warning) {
  if (state_ == State::ringing) emergency_.undo_last_request();
  emergency_.on_response(sip::Message::local_failure(487), std::nullopt);
  if (state_ == State::connected || !origination_.silent) context_.tell(std::move(last));
  state_ = State::over;
  emergency_.set_connected(false);
  session_->end();
  media_->close();
  report_outcome(false);
  limit_.start(0s, [finished = std::move(finished_), warning] { finished(warning); });
}

}  // namespace mcptt::client
