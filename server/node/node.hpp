#pragma once

#include <memory>
#include <vector>

#include "server/cluster/drain.hpp"
#include "server/cluster/reception.hpp"
#include "server/controlling/controlling_function.hpp"
#include "server/node/explainer.hpp"
#include "server/participating/client_messages.hpp"
#include "server/participating/originating_function.hpp"
#include "server/participating/terminating_function.hpp"
#include "server/peers/peer_requests.hpp"
#include "server/peers/pulse.hpp"
#include "server/peers/routes.hpp"
#include "server/registry/functional_aliases.hpp"
#include "server/registry/service_authorisation.hpp"
#include "server/registry/settings_subscriptions.hpp"
#include "server/registry/stored_state.hpp"

namespace mcptt::server {

struct TraceHooks;

// The size of each table that grows with traffic. All are empty when no call, session, transaction or
// subscription is.
struct TableSizes {
  std::size_t calls = 0;
  std::size_t dialogs = 0;
  std::size_t transactions = 0;
  std::size_t subscriptions = 0;
  std::size_t media_legs = 0;
  std::size_t grants = 0;
  std::size_t sessions = 0;  // pre-established; each has a dialog and a media leg

  bool operator==(const TableSizes&) const = default;
};

// One MCPTT server: its roles, wired together on one signalling loop. It does no I/O of its own, so it runs
// on real sockets and on the simulated network alike.
class Node final : private sip::Endpoint::User {
 public:
  // All of these outlive the node, and no task that the store has posted runs after it.
  struct Surroundings {
    Loop& loop;
    std::vector<Loop*> media_workers;
    db::AsyncStore& store;
    Log& log;
    // With [security]: the server's own keys, and at least one loop on which to open clients' CSKs.
    keys::KeySource key_source;
    std::vector<Loop*> key_workers;
    std::vector<db::NodeEntry> nodes;  // as a shared store had them, with the rest of the stored state
    Stopwatch stopwatch = nullptr;
  };

  static Result<std::unique_ptr<Node>> start(config::Settings settings, const Surroundings& surroundings,
                                             StoredState stored);
  ~Node();

  // Takes no more calls, and shuts down when the last has ended or at cluster.drain. Then `done` runs.
  void drain(std::function<void()> done);
  bool is_draining() const { return drain_.has_value(); }
  // Releases every call and session.
  void shut_down();

  // For auth.jwks_url: the keys that are now published, and what to do when a token names another.
  void replace_token_keys(std::vector<security::TokenKey> keys) {
    authorisation_.replace_token_keys(std::move(keys));
  }
  void on_unknown_token_key(std::function<void()> action) {
    authorisation_.on_unknown_token_key(std::move(action));
  }

  Explanation explain(const Question& question) {
    return Explainer(registry_, originating_, controlling_, resolution_).explain(question, is_draining());
  }

  // For administration. The store already holds each change.
  void put(policy::Profile profile);
  void put(policy::ServiceConfig config);
  void remove_user(const McpttId& user);
  // Ends the user's bindings and calls.
  void log_off(const McpttId& user);
  void designate(const McpttId& user, const std::optional<ClientId>& client) {
    directory_.designate(user, client);
  }
  // `number` is its key in calls().
  void release_call(std::uint64_t number);
  void withdraw_alias(const McpttId& user, const FunctionalAlias& alias);
  // Takes those of the settings that can change while it runs.
  void reload(const config::Settings& settings);

  const config::Settings& settings() const { return settings_; }
  const std::vector<ListenAddress>& listening() const { return listening_; }
  Loop& loop() const { return loop_; }
  db::AsyncStore& store() const { return store_; }
  const Directory& directory() const { return directory_; }
  const Bindings& bindings() const { return bindings_; }
  const Activations& activations() const { return activations_; }
  const Members& members() const { return members_; }
  const PreEstablishedSessions& sessions() const { return sessions_; }
  std::size_t emergencies() const { return controlling_.emergencies(); }
  const ControllingFunction::Calls& calls() const { return controlling_.all_calls(); }
  const CallStatistics& call_statistics() const { return journal_.statistics(); }
  const sip::Endpoint& endpoint() const { return endpoint_; }
  MediaCounters media_counters() const { return media_->counters(); }
  std::uint64_t authorisation_failures() const { return authorisation_.failures(); }
  const KeyUploads& key_uploads() const { return authorisation_.uploads(); }
  const ClientKeys& client_keys() const { return keys_; }
  // Requests that have had 503 because the node drains.
  std::uint64_t turned_away() const { return turned_away_; }
  Tracer& tracer() const { return *tracer_; }
  TableSizes table_sizes() const;

 private:
  Node(config::Settings settings, const Surroundings& surroundings, StoredState stored,
       security::TokenVerifier verifier, std::unique_ptr<MediaPlane> media);

  void on_request(sip::IncomingRequest request) override;
  void serve_client(sip::IncomingRequest request);
  bool turn_away(sip::IncomingRequest& request);
  void on_event_request(sip::IncomingRequest request, const std::string& event, const bodies::Body& body);
  std::shared_ptr<const sip::Protection> protection_for(const sip::IncomingRequest& request) override;
  void follow_service_config();
  void on_flow_closed(const Flow& flow) override;
  void check_devices_of(const McpttId& user);

  // node_tracing.cpp
  TraceHooks trace_hooks();
  void on_refusing(const sip::IncomingRequest& request, const sip::Refusal& refusal) override;
  void trace_dialogs_of(const McpttId& user);

  // node_news.cpp
  void on_news(db::News news);
  void on_news_of(db::ProfileNews news);
  void on_news_of(db::DeviceNews news);

  config::Settings settings_;
  Loop& loop_;
  db::AsyncStore& store_;
  std::vector<ListenAddress> listening_;
  std::unique_ptr<Tracer> tracer_;
  std::unique_ptr<MediaPlane> media_;
  sip::Endpoint endpoint_;
  Pulses pulses_;

  Directory directory_;
  Bindings bindings_;
  Members members_;
  Access access_;
  HeldAnswers held_answers_;
  Activations activations_;
  Positions positions_;
  ClientKeys keys_;
  Registry registry_;
  ServiceAuthorisation authorisation_;
  SettingsSubscriptions settings_subscriptions_;
  FunctionalAliases aliases_;

  CallJournal journal_;
  CallSlots slots_;
  Grants grants_;
  PlacedCalls placed_;
  AliasResolution resolution_;
  Forwarding forwarding_;
  PreEstablishedSessions sessions_;
  TerminatingFunction terminating_;
  Routes routes_;
  ControllingFunction controlling_;
  OriginatingFunction originating_;
  ClientMessages messages_;
  PeerRequests peer_requests_;
  Reception reception_;
  std::optional<Drain> drain_;
  std::uint64_t turned_away_ = 0;
  std::map<McpttId, db::DeviceNews> before_their_profiles_;
};

}  // namespace mcptt::server
