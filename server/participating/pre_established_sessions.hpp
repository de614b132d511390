#pragma once

#include <set>
#include <unordered_map>

#include "server/media/media_plane.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/leg.hpp"

namespace mcptt::server {

class PreEstablishedSession;

// The clients' pre-established sessions (TS 24.379 clause 8).
class PreEstablishedSessions {
 public:
  using Session = std::shared_ptr<PreEstablishedSession>;

  PreEstablishedSessions(const Registry& registry, MediaPlane& media) : registry_(registry), media_(media) {}

  // Whether the INVITE asks for a session, and not for a call.
  bool is_asked_for(const sip::Message& invite, const bodies::Body& body) const;
  // 8.2.2
  void on_invite(sip::IncomingRequest request, bodies::Body body);
  // 6.3.2.1.7. `call` is the URI in its Refer-To.
  void on_leaving_refer(sip::IncomingRequest request, std::string_view call);

  // The one that a REFER names, if it is the sender's.
  sip::Decided<Session> named_by(const sip::IncomingRequest& refer) const;
  // The device's newest that is free and suits the call, or null. An INVITE on demand could overtake the last
  // call's Disconnect and find the client busy, so one that is still releasing will do.
  Session free_for(const Binding& device, const Invitation& invitation) const;

  // After a change to the user's bindings or connections.
  void check_devices_of(const McpttId& user);
  void end_all();
  // Those that are in no call, so that their clients open new ones at the node that now serves them.
  void end_idle();
  void end_idle_of(const McpttId& user);
  // For a session that has ended.
  void remove(const PreEstablishedSession& session, std::string_view cause);
  std::size_t size() const { return by_name_.size(); }
  const std::vector<Session>& of(const McpttId& user) const;
  // Those who have one, in order.
  const std::set<McpttId>& users() const { return users_; }

 private:
  sip::Decided<const Binding*> check(const sip::IncomingRequest& invite, const bodies::Body& body) const;

  const Registry& registry_;
  MediaPlane& media_;
  std::unordered_map<std::string, Session> by_name_;
  std::unordered_map<McpttId, std::vector<Session>> by_user_;  // oldest first
  std::set<McpttId> users_;
};

}  // namespace mcptt::server
