#pragma once

#include <unordered_map>
#include <vector>

#include "client/engine/client_keys.hpp"
#include "client/engine/engine.hpp"
#include "client/engine/sip_credentials.hpp"
#include "stack/sip/endpoint.hpp"
#include "stack/sip/subscriber.hpp"

namespace mcptt::client {

class CallEmergency;
class DialogWatch;

// What follows a MESSAGE that has passed its checks, once it has been answered.
using Sequel = std::function<void()>;

// Whether a refusal shows that the server no longer has our binding, or its key.
inline bool is_forgotten(sip::Warning warning) {
  using enum sip::Warning;
  return warning == user_unknown || warning == integrity_check_failed || warning == undecryptable;
}

// What the engine's procedures share.
class Context {
 public:
  using OnFinal = std::function<void(const sip::Message&)>;

  Context(Loop& loop, Settings settings, Engine::EventHandler on_event, sip::Endpoint::User& user);

  Loop& loop() { return endpoint_.loop(); }
  Settings& settings() { return settings_; }
  sip::Endpoint& endpoint() { return endpoint_; }
  ClientKeys& keys() { return keys_; }
  SipCredentials& credentials() { return credentials_; }

  // A request to the participating function, marked as MCPTT.
  sip::Request new_request(sip::Method method);
  sip::Request new_invite();
  // The route of the requests that are made from now on, but for REGISTER (RFC 3608).
  void set_service_route(std::vector<std::string> route) { service_route_ = std::move(route); }
  // To the server, outside any dialog, and again after a challenge. Only the last response is passed on.
  void send(sip::Request request, OnFinal on_final = {}, SipCredentials::Tries tries = {});
  // The same, but as it stands: a challenge is passed on too.
  void send_once(sip::Request request, OnFinal on_final);
  std::shared_ptr<sip::Subscriber> subscribe(sip::Request request, const sip::Subscriber::Handlers& handlers);
  // A core that has restarted refuses every request until the client registers again. `handler` runs, by the
  // loop, after a response that looks like that.
  void on_unregistered(std::function<void()> handler) { on_unregistered_ = std::move(handler); }
  void note_response(const sip::Message& response);
  static sip::LocalContact contact();
  // What the profile says; `otherwise` without one.
  bool allows(policy::Permission permission, bool otherwise) const;

  bool checks_dialogs() const { return settings_.call_checks > 0s || settings_.idle_checks > 0s; }
  // Up to a quarter less, so that clients which came back together do not stay in step.
  Duration up_to(Duration interval);
  // Those of every call and session.
  std::vector<DialogWatch*>& dialog_watches() { return dialog_watches_; }

  EmergencyStates emergency_with(const McpttId& peer) const;
  void set_emergency_with(const McpttId& peer, const EmergencyStates& states);
  // Every call's, since calls between the same two users share those states.
  std::vector<const CallEmergency*>& call_emergencies() { return call_emergencies_; }

  // Delivers it once the procedure that caused it is done.
  void tell(Event event);
  void trace(WireMessage::Channel channel, bool sent, std::string_view bytes) const;

 private:
  Settings settings_;
  Engine::EventHandler on_event_;
  std::vector<Event> events_;
  std::unordered_map<McpttId, EmergencyStates> emergencies_;
  std::vector<const CallEmergency*> call_emergencies_;
  std::vector<DialogWatch*> dialog_watches_;
  Timer delivery_;
  std::function<void()> on_unregistered_;
  Timer unregistered_;
  Instant next_registration_;  // the earliest for that reason
  ClientKeys keys_;
  SipCredentials credentials_;
  std::vector<std::string> service_route_;
  sip::Endpoint endpoint_;
};

}  // namespace mcptt::client
