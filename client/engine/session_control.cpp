// TS 24.380 9.2.2: Connect and Disconnect at the client. The server repeats each until it is acknowledged.
#include <algorithm>

#include "client/engine/pre_established_session.hpp"
#include "stack/protection/key_management.hpp"

namespace mcptt::client {

using media::ReasonCode;
using media::SessionControlMessage;

void PreEstablishedSession::on_datagram(MediaSockets::Channel channel, const Address& from,
                                        std::string_view datagram) {
  using Type = SessionControlMessage::Type;
  if (channel != MediaSockets::control || from != sockets_->peer(channel)) return;
  for (const auto& message : media::read_session_control(datagram)) {
    context_.trace(WireMessage::Channel::session_control, false, datagram);
    if (message.type == Type::connect) on_connect(message);
    if (message.type == Type::disconnect) on_disconnect(message);
  }
}

void PreEstablishedSession::on_connect(const SessionControlMessage& connect) {
  if (const auto* past = find_past(connect.call)) {
    // A server may take one Acknowledgement too many for the next message's.
    if (past->reason != ReasonCode::accepted) acknowledge(connect, past->reason);
    return;
  }
  const bool is_of_our_own_call =
      connect.inviting.value_or(context_.settings().user) == context_.settings().user;
  // If it is a new call's after all, it is repeated.
  if (refers_.may_be_of_abandoned_call(connect)) return;
  if (leg_ != nullptr && leg_->is_meant_by(connect)) return leg_->on_connect(connect);
  if (is_of_our_own_call || connect.of_group) return acknowledge(connect, ReasonCode::not_accepted);

  evict();
  sip::CallSetup call{.body = {.sdp = server_description(),
                               .info = bodies::McpttInfo{.session_type = bodies::SessionType::private_call,
                                                         .calling_user_id = connect.inviting}}};
  if (connect.streams && connect.streams->control == 0) call.body.sdp->control.reset();
  call.body.sdp->speech->secure = !connect.key_message.empty();
  if (call.body.sdp->speech->secure)
    call.body.sdp->key_management = protection::as_key_management(connect.key_message);
  owner_.on_call(std::move(call),
                 std::make_unique<SessionLeg>(context_, shared_from_this(), *connect.inviting, &connect));
}

void PreEstablishedSession::on_disconnect(const SessionControlMessage& disconnect) {
  const bool is_for_leg =
      leg_ != nullptr && find_past(disconnect.call) == nullptr && leg_->is_meant_by(disconnect);
  // Before its REFER is accepted, a call cannot tell its Disconnect from the last call's. The repeat can.
  if (is_for_leg && leg_->awaits_refer_result() && refers_.has_sent(*leg_)) return;
  if (disconnect.wants_ack) acknowledge(disconnect, ReasonCode::accepted);
  remember(disconnect.call, ReasonCode::accepted);
  if (is_for_leg && !leg_->awaits_refer_result()) leg_->on_disconnect(disconnect);
}

// Beyond what the standard asks, it repeats the two fields that tell our server which message it answers
// (8.1.4).
void PreEstablishedSession::acknowledge(const SessionControlMessage& message, ReasonCode reason) {
  if (reason != ReasonCode::accepted) remember(message.call, reason);
  const std::string packet = media::write_session_control(
      {.type = SessionControlMessage::Type::acknowledgement,
       .ssrc = offers_.peer().control->floor_ssrc.value_or(sockets_->source().ssrc),
       .call = message.call,
       .streams = message.streams,
       .reason = reason});
  context_.trace(WireMessage::Channel::session_control, true, packet);
  sockets_->send(MediaSockets::control, packet);
}

auto PreEstablishedSession::find_past(const std::string& identity) const -> const PastCall* {
  const auto found = std::find_if(past_.begin(), past_.end(),
                                  [&](const PastCall& call) { return call.identity == identity; });
  return found == past_.end() ? nullptr : &*found;
}

void PreEstablishedSession::remember(const std::string& identity, ReasonCode reason) {
  constexpr std::size_t most_past_calls = 8;
  if (identity.empty() || find_past(identity) != nullptr) return;
  if (past_.size() == most_past_calls) past_.erase(past_.begin());
  past_.push_back({identity, reason});
}

}  // namespace mcptt::client
