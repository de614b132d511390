#include "client/engine/sessions.hpp"

#include <algorithm>

#include "client/engine/on_demand_leg.hpp"

namespace mcptt::client {
namespace {

// Each entry of a REFER repeats the body, and servers refuse a first-to-answer call with only one.
bool fits_a_refer(const Origination& call) {
  constexpr std::size_t most_entries = 16;
  return call.users.size() <= most_entries && !(call.first_to_answer && call.users.size() == 1);
}

}  // namespace

Sessions::Sessions(Context& context, OnCall on_call)
    : context_(context),
      on_call_(std::move(on_call)),
      wanted_(context.settings().sessions),
      retry_(context.loop().clock()) {}

void Sessions::open() {
  ++wanted_;
  open_missing();
}

Result<> Sessions::close(SessionId id) {
  return find(id).map([this](const auto& session) {
    wanted_ -= std::min<std::size_t>(wanted_, 1);
    session->close(SessionClosed::Why::by_us);
  });
}

Result<> Sessions::move(SessionId id) {
  return find(id).and_then([](const auto& session) { return session->move(); });
}

std::vector<SessionId> Sessions::all_open() const {
  std::vector<SessionId> ids;
  for (const auto& [id, session] : sessions_) {
    if (session->is_open()) ids.push_back(id);
  }
  return ids;
}

// The server may have restarted meanwhile.
void Sessions::on_authorised() {
  authorised_ = true;
  for (const auto& [id, session] : sessions_) {
    if (session->is_open()) session->check();
  }
  open_missing();
}

void Sessions::on_log_off() {
  authorised_ = false;
  for (const auto& [id, session] : std::map(sessions_)) {
    session->is_open() ? session->close(SessionClosed::Why::by_us) : void(sessions_.erase(id));
  }
}

Result<std::unique_ptr<Leg>> Sessions::leg_for(const Origination& call) {
  const auto policy = call.options.session.value_or(context_.settings().session_policy);
  for (const auto& [id, session] : sessions_) {
    if (policy == SessionPolicy::pre_established && fits_a_refer(call) && session->is_free())
      return std::make_unique<SessionLeg>(context_, session);
  }
  auto sockets = MediaSockets::open(context_);
  if (!sockets) return fail(sockets);
  return std::make_unique<OnDemandLeg>(context_, std::move(*sockets));
}

std::shared_ptr<PreEstablishedSession> Sessions::named(const sip::Replaces& name) const {
  for (const auto& [id, session] : sessions_) {
    if (session->is_in_dialog(name)) return session;
  }
  return nullptr;
}

void Sessions::on_opened(const PreEstablishedSession& session) {
  pauses_.reset();
  if (all_open().size() == wanted_) refusals_to_outlast_ = 0;
  context_.tell(SessionOpened{session.id()});
}

void Sessions::on_refused(const PreEstablishedSession& session, sip::Refusal refusal) {
  sessions_.erase(session.id());
  const bool may_pass = refusal.status == 408 || refusal.status / 100 == 5 || refusals_to_outlast_ > 0;
  if (refusals_to_outlast_ > 0) --refusals_to_outlast_;
  if (may_pass) open_missing_after_a_pause();
  context_.tell(SessionRefused{std::move(refusal)});
}

void Sessions::on_closed(const PreEstablishedSession& session, SessionClosed::Why why) {
  context_.tell(SessionClosed{session.id(), why});
  sessions_.erase(session.id());
  // The server counts it against the user's limit until our BYE is there. This many pauses outlast that.
  if (why == SessionClosed::Why::replaced || why == SessionClosed::Why::lost) refusals_to_outlast_ = 7;
  if (why == SessionClosed::Why::replaced) return open_missing();
  if (why != SessionClosed::Why::by_us) open_missing_after_a_pause();
}

Result<std::shared_ptr<PreEstablishedSession>> Sessions::find(SessionId id) const {
  const auto entry = sessions_.find(id);
  if (entry == sessions_.end() || !entry->second->is_open()) return fail("there is no such session");
  return entry->second;
}

void Sessions::open_missing() {
  while (authorised_ && sessions_.size() < wanted_) {
    auto sockets = MediaSockets::open(context_);
    if (!sockets) {
      context_.tell(SessionRefused{{.status = 500, .text = sockets.error().message}});
      return open_missing_after_a_pause();
    }
    const SessionId id{++last_};
    Owner& owner = *this;
    sessions_.emplace(id, std::make_shared<PreEstablishedSession>(context_, id, std::move(*sockets), owner));
  }
}

void Sessions::open_missing_after_a_pause() {
  if (!retry_.running()) retry_.start(pauses_.next(context_.loop().random()), [this] { open_missing(); });
}

}  // namespace mcptt::client
