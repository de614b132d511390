#pragma once

#include <functional>
#include <map>

#include "config/settings.hpp"
#include "server/trace/followed_messages.hpp"
#include "server/trace/trace_store.hpp"
#include "stack/base/log.hpp"
#include "stack/sip/replaces.hpp"
#include "stack/sip/server_transactions.hpp"

namespace mcptt::server {

class ControlTap;
struct ControlDatagram;

// What the tracer asks of the node. An empty ID is nobody.
struct TraceHooks {
  using Sender = std::function<McpttId(const sip::Message& request, const Flow& flow)>;

  Sender bound_sender;
  Sender self_named_sender;  // on the request's word
  // Of a request that we send outside any dialog.
  std::function<McpttId(std::string_view uri, const Flow& flow)> addressee;
  // Null ends either.
  std::function<void(sip::Transport::Watcher*)> watch_sip;
  std::function<void(const McpttId& user, const std::shared_ptr<ControlTap>& tap)> tap_control;
};

// What a decision is about. It goes into the traces of both users, either of whom may be nobody.
struct Matter {
  std::string_view topic;  // such as "Incoming call"
  const McpttId& from;
  const McpttId& to;
  std::string_view call;
  std::string_view detail;
};

// Decides what goes into whose trace, on the signalling loop. Whoever has something to tell it tests is_on()
// first, and that is all that tracing costs while nobody is traced.
class Tracer final : private sip::Transport::Watcher {
 public:
  Tracer(Loop& loop, const config::Settings::Trace& limits, Log& log, TraceHooks hooks);

  bool is_on() const { return !running_.empty(); }
  bool traces(const McpttId& user) const { return running_.contains(user); }
  // For any thread.
  const TraceStore& store() const { return store_; }

  // A trace that the user has already keeps its entries. False when trace.users others are running.
  bool start(const McpttId& user, Duration length);
  // False when the user has no trace.
  bool discard(const McpttId& user);
  void stop_all();

  // In tracer_sip.cpp: whose the SIP messages are.
  // `name` has our tag first. With a `call`, the dialog's messages are that call's from now on.
  void follow(const McpttId& user, const sip::Replaces& name, std::string_view call = {});
  // `lister` is to follow() each dialog that the user has. It is called as a trace starts, and now and then.
  void ask_for_dialogs(std::function<void(const McpttId& user)> lister);
  // For a log-on whose sender could not be told as it came. Without a `user`, it goes by the headers.
  void attribute(const sip::IncomingRequest& request, const McpttId& user = {});
  // Only now is it known where a request that another node has passed on came from.
  void note_forwarded(const sip::IncomingRequest& request);

  // In tracer_decisions.cpp.
  void decide(const Matter& matter, const sip::Decided<>& outcome);
  // The same, except that a refusal which has just been noted is not noted again.
  void conclude(const Matter& matter, const sip::Refusal& refusal);
  void note_end(const Matter& call, std::string_view cause);
  void note_refusal(const sip::IncomingRequest& request, const sip::Refusal& refusal);
  // `authorised` is nobody when a refusal is to follow.
  void note_log_on(const sip::IncomingRequest& request, std::string_view token, const McpttId& authorised);

 private:
  using Owner = FollowedMessages::Owner;

  bool make_room_for(const McpttId& user);
  void stop(const McpttId& user);
  SharedTraceEntry numbered(TraceEntry entry);
  void add(const McpttId& user, const SharedTraceEntry& entry);
  void on_control(const McpttId& user, const ControlDatagram& datagram);

  void on_received(const sip::Message& message, std::string_view text, const Flow& flow) override;
  void on_sent(std::string_view text, const Flow& flow) override;
  const Owner* owner_of(const sip::Message& message, bool sent) const;
  McpttId sender_of(const sip::Message& request, const Flow& flow) const;
  std::string call_left_by(const sip::Message& request, const McpttId& user) const;
  void take_late(const sip::IncomingRequest& request, const McpttId& user);
  void keep(Owner owner, const sip::Message& message, std::string_view text, const Flow& flow, bool sent);
  void remember(std::string_view call_id, std::size_t key, Owner owner);
  void list_dialogs_of(const McpttId& user);

  void add_decision(const Matter& matter, std::string_view verdict, std::string_view lines,
                    std::optional<sip::Refusal> refusal = std::nullopt);

  Loop& loop_;
  const config::Settings::Trace& limits_;
  Log& log_;
  TraceHooks hooks_;
  TraceStore store_;
  std::map<McpttId, Timer> running_;
  std::uint64_t entries_made_ = 0;

  FollowedMessages followed_;
  std::vector<std::function<void(const McpttId&)>> listers_;
  Timer relisting_;
  std::size_t last_attributed_ = 0;  // a transaction, which may be that of a user without a trace
  SharedTraceEntry last_refusal_;
};

}  // namespace mcptt::server
