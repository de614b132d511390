#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "config/settings.hpp"
#include "server/controlling/media_end.hpp"
#include "server/media/media_plane.hpp"
#include "server/records/call_journal.hpp"
#include "server/registry/directory.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// What every call uses.
struct CallContext {
  Loop& loop;
  const config::Settings& settings;
  const Directory& directory;
  MediaPlane& media;
  TerminatingRole& terminating;
  CallJournal& journal;
};

// One private call at the controlling function, from the invitation to the release.
class Call final : private Leg::Observer {
 public:
  // `finished` runs once the call is over, and never from inside the call's own code.
  Call(const CallContext& context, std::function<void()> finished);

  // TS 24.379 11.1.1.4.2. In call_setup.cpp.
  void start(Invitation invitation, std::unique_ptr<CallerLeg> caller);
  // Ends it from the server's side, at any stage. `cause` is a constant for the record; `release_reason` is
  // for the clients, and may be empty.
  void release(std::string_view cause, std::string_view release_reason = {});

  const CallRecord& record() const { return record_; }
  bool is_over() const { return state_ == State::over; }

 private:
  enum class State : std::uint8_t { inviting, ringing, connected, over };
  using Side = media::Side;

  struct Participant {
    std::unique_ptr<Leg> leg;
    std::optional<MediaEnd> media;
  };
  // An offer that has gone on to the other party.
  struct Change {
    Side from;
    bodies::Sdp offer;
  };

  // call_setup.cpp
  sip::Decided<> invite_callee(Invitation invitation);
  std::optional<MediaEnd> open_media(Family family);
  void on_progress(Leg& leg, int status, Content content) override;
  void on_answer(Leg& leg, sip::Decided<Content> answer) override;
  void connect(Content answer);
  void note_setup_time();
  void refuse(sip::Refusal refusal);

  // call_change.cpp
  void on_offer(Leg& leg, Content offer) override;
  void on_offer_result(Leg& leg, sip::Decided<Content> answer) override;
  bodies::Sdp describe(Leg& leg) override;
  void on_description(Leg& leg, bodies::Sdp answer) override;
  void accept_offer(Side side, bodies::Sdp offer, Content answer);

  // call.cpp
  void on_end(Leg& leg, LegEnd how) override;
  void end(std::string_view cause, const Content& farewell);
  Side side_of(const Leg& leg) const;
  const McpttId& user(Side side) const { return side == Side::caller ? record_.caller : record_.callee; }
  LegDescription media_of(Side side) const;

  const CallContext& context_;
  std::function<void()> finished_;
  State state_ = State::inviting;
  CallRecord record_;
  Instant started_;
  std::optional<MediaCall> media_;
  media::PerSide<Participant> parties_;
  CallerLeg* caller_ = nullptr;
  std::unique_ptr<Change> change_;  // also the caller's first offer, until the callee answers
  Timer limit_;                     // on ringing, and then on the call's length
};

}  // namespace mcptt::server
