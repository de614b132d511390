#pragma once

#include <map>

#include "client/engine/origination.hpp"
#include "client/engine/pre_established_session.hpp"
#include "stack/base/growing_pauses.hpp"

namespace mcptt::client {

// The engine's pre-established sessions. While the user is authorised, it keeps as many open as are wanted.
class Sessions final : private PreEstablishedSession::Owner {
 public:
  using OnCall = std::function<void(sip::CallSetup, std::unique_ptr<Leg>)>;
  Sessions(Context& context, OnCall on_call);

  void open();
  Result<> close(SessionId id);
  Result<> move(SessionId id);
  std::vector<SessionId> all_open() const;

  void on_authorised();
  void on_log_off();

  // The way for a call that we place, by the local policy (TS 24.379 11.1.8.2.2 and 11.1.9.2.2).
  Result<std::unique_ptr<Leg>> leg_for(const Origination& call);
  // The one that a Replaces value names, or null.
  std::shared_ptr<PreEstablishedSession> named(const sip::Replaces& name) const;

 private:
  void on_opened(const PreEstablishedSession& session) override;
  void on_refused(const PreEstablishedSession& session, sip::Refusal refusal) override;
  void on_closed(const PreEstablishedSession& session, SessionClosed::Why why) override;
  void on_call(sip::CallSetup call, std::unique_ptr<Leg> leg) override {
    on_call_(std::move(call), std::move(leg));
  }
  Result<std::shared_ptr<PreEstablishedSession>> find(SessionId id) const;
  void open_missing();
  void open_missing_after_a_pause();

  Context& context_;
  OnCall on_call_;
  std::size_t wanted_;
  bool authorised_ = false;
  std::uint32_t last_ = 0;
  std::map<SessionId, std::shared_ptr<PreEstablishedSession>> sessions_;
  unsigned refusals_to_outlast_ = 0;
  GrowingPauses pauses_;
  Timer retry_;
};

}  // namespace mcptt::client
