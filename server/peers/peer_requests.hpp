#pragma once

#include "server/peers/peer_trust.hpp"
#include "server/records/call_journal.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// The seam from the caller's side: what other servers ask of this one.
class PeerRequests {
 public:
  PeerRequests(const Registry& registry, ControllingRole& controlling, TerminatingRole& terminating,
               CallJournal& journal)
      : registry_(registry), controlling_(controlling), terminating_(terminating), journal_(journal) {}

  void on_request(const Senders& senders, sip::IncomingRequest request);

 private:
  sip::Decided<bodies::Body> read(const sip::Message& request) const;
  // Which of our roles the request is for. Only one for the controlling function has a resource list.
  sip::Decided<Towards> role_for(const Peer& sender, bool has_list) const;

  // peer_invite.cpp
  struct Origin {
    const Peer* peer;
    Towards role;
  };
  void on_invite(const Senders& senders, sip::IncomingRequest request, bodies::Body body);
  sip::Decided<Origin> check_invite(const Senders& senders, const sip::Message& request, bodies::Body body,
                                    Invitation& invitation) const;
  sip::Decided<> read_parties(const Origin& origin, const bodies::Body& body,
                              policy::CallRequest& call) const;
  sip::Decided<> admit(const Origin& origin, Invitation& invitation) const;

  // peer_message.cpp
  void on_message(const Senders& senders, sip::IncomingRequest request, const bodies::Body& body);
  sip::Decided<ServiceMessage> check_message(const Senders& senders, const sip::Message& request,
                                             const bodies::Body& body) const;

  const Registry& registry_;
  ControllingRole& controlling_;
  TerminatingRole& terminating_;
  CallJournal& journal_;
};

}  // namespace mcptt::server
