#pragma once

#include <functional>
#include <memory>
#include <span>

#include "client/engine/events.hpp"
#include "client/engine/settings.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::client {

// How the caller wants the callee's client to answer (TS 24.379 11.1.1.2.1.1 step 14).
enum class Commencement : std::uint8_t { callee_decides, automatic, manual, forced };

struct CallOptions {
  Commencement commencement = Commencement::automatic;
  bool floor_control = true;
  bool request_floor = true;         // implicitly, with the call
  std::optional<unsigned> priority;  // user-requested-priority
  std::optional<bodies::Coordinates> location;
  std::optional<FunctionalAlias> as_alias;  // one of ours, for the callee to see
  bool emergency = false;
  bool alert = false;                    // an emergency with an alert, which carries the location
  std::optional<SessionPolicy> session;  // in place of the setting
  std::optional<bool> encrypt;           // likewise
};

using Target = std::variant<McpttId, FunctionalAlias>;

struct RemoteCallOptions {
  bool notify = true;  // the remote user
  Commencement commencement = Commencement::callee_decides;
  std::optional<std::string> priority;  // a Resource-Priority value, such as "mcpttp.5"
};

// An MCPTT client for private calls: commands go in, events come out. It belongs to one loop's thread and
// does no I/O of its own. An error from a command means that nothing was sent.
class Engine {
 public:
  // Called from the loop, never from inside a command. It may give commands, but not destroy the engine.
  using EventHandler = std::function<void(const Event&)>;

  static Result<std::unique_ptr<Engine>> open(Loop& loop, Settings settings, EventHandler on_event);
  // Ends any calls, without waiting for answers.
  ~Engine();

  const Settings& settings() const;
  Refused refused() const;

  void authorise();
  // For when the old one is about to expire. It is used from the next authorisation on.
  void set_access_token(std::string token);
  // As fetched from the configuration server. Calls that are up go on as they are.
  void set_profile(policy::Profile profile);
  void set_answer_mode(AnswerMode mode);
  // Ends any calls and sessions first.
  void log_off();

  // One more pre-established session, from now on and after each later authorisation.
  void open_session();
  // It ends any call in it, and no other is opened in its place.
  Result<> close_session(SessionId session);
  // Gives an idle one other media ports, as after a change of network.
  Result<> move_session(SessionId session);
  std::vector<SessionId> sessions() const;
  void set_session_policy(SessionPolicy policy);

  Result<CallId> call(const McpttId& callee, const CallOptions& options = {});
  Result<CallId> call(const FunctionalAlias& alias, const CallOptions& options = {});
  // Rings them all, or all the alias's holders. The commencement is always manual.
  Result<CallId> call_first_to_answer(std::vector<McpttId> targets, const CallOptions& options = {});
  Result<CallId> call_first_to_answer(const FunctionalAlias& alias, const CallOptions& options = {});
  Result<> answer(CallId call);
  Result<> decline(CallId call);
  // At any stage.
  Result<> hang_up(CallId call);
  Result<> hold(CallId call);
  Result<> resume(CallId call);
  std::vector<CallId> calls() const;

  Result<> raise_emergency(CallId call, bool alert = false,
                           const std::optional<bodies::Coordinates>& location = std::nullopt);
  // With `alert`, also our alert, or if we have none the other party's.
  Result<> cancel_emergency(CallId call, bool alert = false);
  EmergencyStates emergency_with(const McpttId& peer) const;

  void activate_alias(const FunctionalAlias& alias, bool take_over = false);
  void deactivate_alias(const FunctionalAlias& alias);
  void query_aliases(const McpttId& user);
  const std::vector<FunctionalAlias>& active_aliases() const;
  // For an alias whose calls go to the nearest holder.
  Result<> report_location(bodies::Coordinates position);

  // A call that rings here. If the request is refused, it goes on ringing.
  Result<> forward(CallId call, const Target& target);
  // Unannounced. The call ends when the other party reports that the new one is answered.
  Result<> transfer(CallId call, const Target& target);
  // Announced: this holds `call` and calls the target, and complete_transfer() then joins the two. The new
  // call takes the consultation's place, unless that is released first.
  Result<CallId> consult(CallId call, const Target& target, const CallOptions& options = {});
  Result<> complete_transfer(CallId call, CallId consultation, bool release_consultation = false);
  // Has `remote` call `callee`, who may be us.
  Result<> request_remote_call(const McpttId& remote, const McpttId& callee,
                               const RemoteCallOptions& options = {});

  Result<> request_call_back(const McpttId& target, Urgency urgency = Urgency::normal);
  Result<> cancel_call_back(const McpttId& target);
  // Fulfils another user's request.
  Result<CallId> call_back(const McpttId& requester);
  std::vector<CallBackRequested> waiting_call_backs() const;

  // Also takes up a grant that came from the queue.
  Result<> request_floor(CallId call, std::optional<std::uint8_t> priority = std::nullopt);
  Result<> release_floor(CallId call);
  Result<> ask_queue_position(CallId call);
  bool may_speak(CallId call) const;
  // Sends one RTP packet now; the caller keeps the pace of 20 ms a frame.
  Result<> speak(CallId call, std::span<const media::AmrWbFrame> frames);

 private:
  class Parts;
  explicit Engine(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
};

}  // namespace mcptt::client
