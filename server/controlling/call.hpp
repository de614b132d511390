#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "config/settings.hpp"
#include "server/controlling/emergencies.hpp"
#include "server/controlling/media_end.hpp"
#include "server/media/media_plane.hpp"
#include "server/records/call_journal.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// What every call uses.
struct CallContext {
  Loop& loop;
  const config::Settings& settings;
  const Directory& directory;
  MediaPlane& media;
  TerminatingRole& terminating;
  ControllingNode* controlling_node;  // null when this node has that role itself
  CallJournal& journal;
  Emergencies& emergencies;
};

// One call at this node, from the invitation to the release. A private call is a first-to-answer call with
// one target. When another server controls the call, the same code joins the client's leg to that server's,
// and leaves the floor and the limits on time to it.
class Call final : private Leg::Observer {
 public:
  // `finished` runs once the call is over, and never from inside the call's own code.
  Call(const CallContext& context, std::function<void()> finished);

  // TS 24.379 11.1.1.4.2
  void start(Invitation invitation, std::unique_ptr<CallerLeg> caller);
  // Ends it from the server's side, at any stage. `cause` is a constant for the record; `release_reason` is
  // for the clients, and may be empty.
  void release(std::string_view cause, std::string_view release_reason = {},
               std::optional<media::DisconnectCause> timer = std::nullopt);

  const CallRecord& record() const { return record_; }
  bool is_over() const { return state_ == State::over; }
  bool has(const Leg& leg) const;
  // For a trace that begins while the call lasts.
  void label_media() const;

 private:
  enum class State : std::uint8_t { inviting, ringing, connected, over };
  using Side = media::Side;
  // Where the controlling function is, as the INVITE travels.
  enum class Control : std::uint8_t { here, ahead, behind };

  struct Participant {
    std::unique_ptr<Leg> leg;
    std::optional<MediaEnd> media;
  };
  // A device that has been invited. Each has ports of its own, so only the winner's lead anywhere.
  struct Candidate {
    McpttId user;
    Participant party;
    policy::EmergencyDecision emergency;
  };
  struct Inviting {
    bodies::Sdp offer;  // the caller's
    std::vector<Candidate> candidates;
    std::size_t waiting = 0;
    std::optional<Rejection> failure;  // the most useful so far
  };
  // An offer that has gone on to the other party.
  struct Change {
    Side from;
    bodies::Sdp offer;
    policy::EmergencyDecision emergency;
  };

  // call_inviting.cpp
  void resolve_alias(Invitation invitation);
  void on_holders(Invitation invitation, Holders holders);
  void redirect_to_holder(Invitation& invitation, const Holders& holder);
  void invite_targets(Invitation invitation);
  void invite(const McpttId& target, Invitation invitation);
  void reach(const McpttId& target, const policy::EmergencyDecision& emergency, Invitation& invitation);
  void invite_controller(Invitation invitation);
  bool is_authorised_emergency(const Invitation& invitation) const;
  void begin_inviting(const Invitation& invitation);
  void await_answers();
  Participant ring(std::unique_ptr<CalleeLeg> leg, Invitation& invitation);
  void on_detour(Leg& leg, std::unique_ptr<CalleeLeg> other, Invitation invitation) override;
  void on_moved(Leg& leg, Invitation invitation) override;
  MediaEnd media_at(PortGroup ports) const;
  MediaEnd open_media(const Leg& leg, Family family);

  // call_answering.cpp
  void on_progress(Leg& leg, int status, Content content) override;
  void on_answer(Leg& leg, sip::Decided<Content> answer) override;
  void dismiss(Candidate& candidate) const;
  Candidate& candidate_of(const Leg& leg);
  void drop_candidate(const Leg& leg, Rejection rejection);
  void note_failure(Rejection rejection);
  void connect(Candidate winner, bodies::Sdp offer, Content answer);
  void start_media();
  void limit_duration();
  void note_setup_time();
  void refuse(Rejection rejection);

  // call_change.cpp
  void on_offer(Leg& leg, Content offer) override;
  void on_offer_result(Leg& leg, Result<Content, Rejection> answer) override;
  void on_info(Leg& leg, const Content& content) override;
  bodies::Sdp describe(Leg& leg) override;
  void on_description(Leg& leg, bodies::Sdp answer) override;
  void accept_offer(Change change, Content answer);

  // call_emergency.cpp
  void take_back_emergency(Duration in_time);
  Result<policy::EmergencyDecision, Rejection> decide_emergency(Side side, const McpttId& other,
                                                                const policy::PairEmergency& now,
                                                                const policy::CallRequest* call,
                                                                Content& offer) const;
  void enter_emergency_state(Side sender, const policy::PairEmergency& state);

  // call.cpp
  void on_end(Leg& leg, LegEnd how) override;
  void hang_up(const Leg& by, Content farewell);
  void end(std::string_view cause, const Content& farewell);
  Side side_of(const Leg& leg) const;
  const McpttId& user(Side side) const { return side == Side::caller ? record_.caller : record_.callee; }
  LegDescription media_of(Side side) const;
  Tracer& tracer() const { return context_.journal.tracer(); }
  void trace_target(const McpttId& target, const sip::Decided<>& outcome) const;

  const CallContext& context_;
  std::function<void()> finished_;
  State state_ = State::inviting;
  Control control_ = Control::here;
  bool hides_caller_ = false;
  CallRecord record_;
  Instant started_;
  std::optional<MediaCall> media_;
  media::PerSide<Participant> parties_;
  media::PerSide<policy::EmergencyStanding> emergency_;
  std::optional<policy::PairEmergency> emergency_before_;  // if the call changed it as it began
  CallerLeg* caller_ = nullptr;
  std::unique_ptr<Inviting> inviting_;
  std::shared_ptr<Invitation> resolving_;  // while another server is asked about the alias
  std::unique_ptr<Change> change_;
  Timer limit_;  // on ringing, and then on the call's length
};

}  // namespace mcptt::server
