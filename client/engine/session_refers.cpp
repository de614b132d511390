#include "client/engine/session_refers.hpp"

#include <algorithm>
#include <utility>

#include "client/engine/session_leg.hpp"
#include "stack/sip/refer.hpp"

namespace mcptt::client {

SessionRefers::SessionRefers(Context& context, const sip::Session::Handle& dialog, DialogWatch& watch,
                             std::function<void()> on_lost)
    : context_(context),
      dialog_(dialog),
      watch_(watch),
      on_lost_(std::move(on_lost)),
      slow_(context.loop().clock()) {}

void SessionRefers::call(SessionLeg& leg, const sip::CallSetup& call) {
  sip::Request request = new_refer();
  const std::string content_id = context_.loop().random().token() + "@mcptt.invalid";
  request.draft = sip::with_referred_call(call, content_id, std::move(request.draft));
  queue_.push_back({std::move(request), &leg});
  send_next();
}

void SessionRefers::leave(const std::string& identity, std::string_view release_reason) {
  queue_.push_back(leaving(identity));
  queue_.back().request.draft.body(bodies::write_body(farewell(release_reason)));
  send_next();
}

void SessionRefers::forget(const SessionLeg& leg, bool withdraw) {
  if (!has_sent(leg))
    return void(std::erase_if(queue_, [&](const Refer& refer) { return refer.leg == &leg; }));
  queue_.front().leg = nullptr;
  queue_.front().withdrawn = withdraw;
}

std::vector<SessionLeg*> SessionRefers::give_up() {
  std::vector<SessionLeg*> legs;
  for (const auto& refer : std::exchange(queue_, {})) {
    if (refer.leg != nullptr) legs.push_back(refer.leg);
  }
  under_way_.reset();
  slow_.stop();
  return legs;
}

void SessionRefers::note_abandoned(Parties parties) {
  if (!is_leaving()) return;  // the server never heard of it
  std::erase_if(abandoned_,
                [&](const Abandoned& call) { return call.until <= context_.loop().clock().now(); });
  abandoned_.push_back({std::move(parties)});
}

bool SessionRefers::may_be_of_abandoned_call(const media::SessionControlMessage& connect) const {
  return std::any_of(abandoned_.begin(), abandoned_.end(), [&](const Abandoned& call) {
    const auto& [caller, callee] = call.parties;
    return context_.loop().clock().now() < call.until &&
           connect.inviting.value_or(context_.settings().user) == caller &&
           (callee.empty() || connect.invited.value_or(callee) == callee);
  });
}

// Whether the server may still believe in a call that we have left.
bool SessionRefers::is_leaving() const {
  return std::any_of(queue_.begin(), queue_.end(), [](const Refer& refer) { return refer.leg == nullptr; });
}

// Steps 1, 5 and 6; then 2, 3 and 12
sip::Request SessionRefers::new_refer() const {
  sip::Request request = context_.new_request(sip::Method::refer);
  request.uri = dialog_->remote_target();
  request.to = sip::name_address(cut(request.uri, ';').first);
  sip::add_session_headers(request.draft.contact(Context::contact()),
                           dialog_->dialog_name().from_the_other_end());
  return request;
}

SessionRefers::Refer SessionRefers::leaving(const std::string& identity) const {
  sip::Request request = new_refer();
  if (!sip::add_call_to_leave(request.draft, identity)) sip::add_call_to_leave(request.draft, request.uri);
  return {std::move(request)};
}

void SessionRefers::send_next() {
  if (under_way_ || queue_.empty()) return;
  under_way_ = std::make_shared<SessionRefers*>(this);
  // The call is not simply placed again, since a REFER that is only slow would ring the callee too.
  if (context_.checks_dialogs()) slow_.start(1s, [this] { watch_.check_urgently(); });
  context_.send(std::move(queue_.front().request),
                [self = std::weak_ptr(under_way_)](const sip::Message& response) {
                  if (const auto alive = self.lock()) (*alive)->on_final(response);
                });
}

void SessionRefers::on_final(const sip::Message& response) {
  SessionLeg* leg = queue_.front().leg;
  slow_.stop();
  // Nobody knows what came of it. The session's BYE ends any call that it has begun.
  if (response.status == 408 && context_.checks_dialogs() && (leg == nullptr || !leg->is_connected())) {
    const auto on_lost = on_lost_;
    return on_lost();
  }
  if (response.status == 481 || response.status / 100 == 5) watch_.check();
  under_way_.reset();
  if (queue_.front().withdrawn && response.is_success()) {
    queue_.front() = leaving({});
  } else {
    queue_.erase(queue_.begin());
  }
  if (!is_leaving()) {
    const Instant last_packet = context_.loop().clock().now() + media::longest_packet_delay;
    for (auto& call : abandoned_) call.until = std::min(call.until, last_packet);
  }
  send_next();
  if (leg != nullptr) leg->on_refer_result(response);
}

}  // namespace mcptt::client
