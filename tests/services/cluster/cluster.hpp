#pragma once

#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {

// Two nodes behind a scripted core. `first` and `second` are the core as it sends to either node, and `core`
// gets what they send to users.
class Cluster : public Redirection {
 protected:
  Cluster() : Redirection(1, Layout::cluster) {
    server.put_behind_core();
    server.settings.cluster.drain = 20s;
  }
  void SetUp() override {
    first = &add_peer_for("alice");
    second = &add_peer_for("bob");
    core = &add_peer(address("192.0.2.200:5060"));
  }

  // The core's next requests by that way are this user's.
  static Peer& as(Peer* way, const std::string& name) {
    way->identity = "sip:" + name + "@ims.example.org";
    way->usual_headers = "P-Asserted-Identity: <" + way->identity + ">\r\n";
    return *way;
  }
  void log_on(Peer* way, const ProfileDocument& profile) {
    server.provision(profile);
    ASSERT_EQ(way->ask(publish(as(way, profile.name), profile.name)).code(), "200");
  }
  // The node that the user's binding names, as the first node has it.
  std::string node_of(const std::string& name) {
    return server.node().bindings().of(id_of(name)).at(0)->node;
  }
  server::Node& second_node() { return server.node_of("bob"); }

  // Rings at the core, and is answered there. Gives the 200 as the caller's side gets it.
  const Sip& call(Peer* way, const std::string& caller, const std::string& callee) {
    way->send(invite(as(way, caller), callee));
    return answer(way);
  }
  const Sip& answer(Peer* way) {
    core->reply(core->take("INVITE"), 200, {}, sdp_of(*core));
    return way->take("200 INVITE");
  }
  // A request in that dialog goes to the node in its Contact.
  Peer* way_to(const Sip& success) const {
    return success.header("Contact").find(first_name) != std::string::npos ? first : second;
  }
  void acknowledge(const Sip& success) const {
    way_to(success)->send(way_to(success)->write_in_dialog(success, "ACK"));
  }

  const std::string first_name = "192.0.2.1:5060";
  const std::string second_name = "192.0.2.2:5060";
  Peer* first = nullptr;
  Peer* second = nullptr;
  Peer* core = nullptr;
};

}  // namespace mcptt::test
