#include "client/engine/pre_established_session.hpp"

#include <utility>

#include "client/engine/negotiation.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::client {

using Ending = sip::Session::Ending;
using Why = SessionClosed::Why;

PreEstablishedSession::PreEstablishedSession(Context& context, SessionId id,
                                             std::shared_ptr<MediaSockets> sockets, Owner& owner)
    : context_(context),
      id_(id),
      owner_(owner),
      sockets_(std::move(sockets)),
      offers_(context.loop().random().next32()),
      watch_(context, dialog_, [this] { close(Why::lost); }),
      refers_(context, dialog_, watch_, [this] { close(Why::lost); }),
      moving_(context.loop().clock()) {
  const Settings& settings = context.settings();
  sip::Request request = context.new_invite();
  if (!settings.session_psi.empty()) {
    request.uri = settings.session_psi.str();
    request.to = sip::name_address(request.uri);
  }
  const bodies::Sdp own = own_description();
  request.draft = sip::with_content({.sdp = offers_.next(own, own)}, std::move(request.draft));
  dialog_ = invitation_.send(context, std::move(request), *this);
}

void PreEstablishedSession::on_answered(const sip::Message& response) {
  if (!settle(sip::read_content(response).value_or(bodies::Body{}).sdp)) {
    const auto self = shared_from_this();
    state_ = State::closed;
    dialog_->end();
    return owner_.on_refused(
        *this, {.status = 488, .text = "the answer lacks a speech or control stream that fits"});
  }
  state_ = State::open;
  watch_.check_every(*context_.settings().idle_checks);
  sockets_->set_session(this);
  sockets_->open_nat();
  owner_.on_opened(*this);
}

// Takes the server's description for the time between calls, if it fits ours.
bool PreEstablishedSession::settle(std::optional<bodies::Sdp> server) {
  if (!Negotiation::accepts(context_, server) || !server->control) return false;
  const auto* format = bodies::matching_format(*server->speech, own_description().speech->formats.front());
  if (format == nullptr) return false;
  server->speech->formats = {*format};
  sockets_->set_peers(*server);
  offers_.settle(std::move(*server));
  return true;
}

Result<> PreEstablishedSession::move() {
  if (!is_free()) return fail("the session is in use");
  return sockets_->bind().map([this] {
    dialog_->redescribe();
    // The old ports are gone, so the session is of no use unless the server takes the new ones.
    moving_.start(sip::transaction_timeout, [this] { close(Why::lost); });
  });
}

void PreEstablishedSession::close(Why why) {
  dialog_->end();
  finish(why, Ending::lost, sip::Message::local_failure(408));
}

void PreEstablishedSession::on_ended(Ending ending, const sip::Message& message) {
  if (auto again = invitation_.send_again(context_, ending, message, *this)) {
    dialog_ = std::move(*again);
    return;
  }
  if (ending != Ending::refused)
    return finish(ending == Ending::bye ? Why::by_server : Why::lost, ending, message);
  const auto self = shared_from_this();
  state_ = State::closed;
  owner_.on_refused(*this, sip::read_refusal(message));
}

void PreEstablishedSession::finish(Why why, Ending ending, const sip::Message& message) {
  if (std::exchange(state_, State::closed) == State::closed) return;
  const auto self = shared_from_this();
  moving_.stop();
  watch_.stop();
  sockets_->set_session(nullptr);
  auto legs = refers_.give_up();
  std::erase(legs, leg_);
  if (leg_ != nullptr) legs.push_back(leg_);
  for (SessionLeg* leg : legs) leg->on_session_closed(ending, message, why == Why::by_us);
  owner_.on_closed(*this, why);
}

void PreEstablishedSession::lend(std::function<void()> displaced) {
  evict();
  borrower_ = std::move(displaced);
}

// The server uses only a session that it knows to be free, so whatever has it here is over there.
void PreEstablishedSession::evict() {
  if (leg_ != nullptr) leg_->on_evicted();
  if (const auto displaced = std::exchange(borrower_, nullptr)) displaced();
}

void PreEstablishedSession::occupy(SessionLeg& leg) {
  leg_ = &leg;
  watch_.check_every(*context_.settings().call_checks);
}

void PreEstablishedSession::vacate(const std::string& identity) {
  leg_ = nullptr;
  remember(identity, media::ReasonCode::accepted);
  if (!is_open()) return;
  watch_.check_every(*context_.settings().idle_checks);
  dialog_->abandon_offer();
  sockets_->set_peers(offers_.peer());
}

bodies::Sdp PreEstablishedSession::own_description() const {
  return own_offer(context_.settings(), *sockets_);
}

bodies::Sdp PreEstablishedSession::server_description() const {
  bodies::Sdp sdp = offers_.peer();
  sdp.speech->direction = bodies::Direction::sendrecv;
  return bodies::as_a_call_sees(std::move(sdp));
}

sip::Draft PreEstablishedSession::write(bodies::Body body) {
  if (body.sdp) body.sdp = offers_.next(std::move(*body.sdp), own_description());
  return sip::with_content(body);
}

sip::Decided<bodies::Body> PreEstablishedSession::read(const sip::Message& message) {
  return sip::read_content(message).map([this](bodies::Body body) { return take_in(std::move(body)); });
}

// Follows the server's description, and gives the body as a call sees it.
bodies::Body PreEstablishedSession::take_in(bodies::Body body) {
  if (Negotiation::accepts(context_, body.sdp)) {
    offers_.move_to(*body.sdp);
    sockets_->set_peers(offers_.peer());
    body.sdp = bodies::as_a_call_sees(std::move(*body.sdp));
  }
  return body;
}

// A re-INVITE is a change to the call, a new call (11.1.1.2.2.2), or a change to the session (8.3.1).
void PreEstablishedSession::on_offer(const sip::Message& request) {
  auto body = sip::read_content(request);
  if (!body) return dialog_->refuse_offer(body.error());
  const auto& info = body->info;
  if (leg_ != nullptr && leg_->is_meant_by(info)) return leg_->take_offer(take_in(std::move(*body)));

  const bool brings_call = info && info->calling_user_id &&
                           info->calling_user_id != context_.settings().user && !info->emergency &&
                           request.method == sip::Method::invite;
  if (brings_call) return on_invited(request, std::move(*body));
  // One that names a user or holds the speech was for a call that we have left.
  const bool is_for_session = body->sdp && body->sdp->speech && !info &&
                              body->sdp->speech->direction == bodies::Direction::sendrecv &&
                              bodies::as_a_call_sees(*body->sdp).control;
  if (!is_for_session && body->sdp)
    return dialog_->refuse_offer({.status = 488, .text = "no call is in the session"});
  if (body->sdp && !settle(std::move(body->sdp)))
    return dialog_->refuse_offer({.status = 488, .text = "no speech stream that fits"});
  dialog_->accept_offer(write({.sdp = own_description()}));
}

void PreEstablishedSession::on_invited(const sip::Message& request, bodies::Body body) {
  const McpttId caller = *body.info->calling_user_id;
  evict();
  auto call = sip::read_call_setup(request, take_in(std::move(body)));
  // The server sends no Answer-Mode, since the re-INVITE itself means manual commencement.
  if (!call.commencement.requested) call.commencement.requested = AnswerMode::manual;
  owner_.on_call(std::move(call),
                 std::make_unique<SessionLeg>(context_, shared_from_this(), caller, nullptr));
}

sip::Draft PreEstablishedSession::describe() {
  return is_in_call() ? leg_->describe() : write({.sdp = own_description()});
}

void PreEstablishedSession::on_description(const sip::Message& message) {
  moving_.stop();
  is_in_call() ? leg_->on_description(message) : void(read(message));
  sockets_->open_nat();
}

void PreEstablishedSession::on_info(sip::IncomingRequest& request) {
  leg_ != nullptr ? leg_->on_info(request) : void(request.respond(200));
}

}  // namespace mcptt::client
