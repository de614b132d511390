#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <list>

#include "tests/system/outcome.hpp"
#include "tests/system/peer.hpp"
#include "tests/system/server.hpp"
#include "tests/system/user.hpp"

namespace mcptt::test {

using ::testing::HasSubstr;
using ::testing::Not;
using Kinds = std::vector<std::string>;

// The fixture of the simulated tests: the real server, real client engines and scripted peers, on virtual
// time. The server starts with the first user or peer, so a test may change its settings before that.
class System : public ::testing::Test {
 public:
  using Adjust = std::function<void(client::Settings&)>;

  explicit System(std::uint64_t seed = 1, Layout layout = usual_layout())
      : network(seed), server(network, layout) {}

  // Provisioned, with a device that is logged on by TCP from a host of its own.
  User& add_user(const ProfileDocument& profile, const Adjust& adjust = {});
  User& add_user(const char* name, const Adjust& adjust = {}) {
    return add_user(ProfileDocument{name}, adjust);
  }
  // A device that has not logged on.
  User& add_device(std::string_view name, const Adjust& adjust = {});

  // A scripted peer on a host of its own, which [ims] trusts.
  Peer& add_peer(Protocol protocol = Protocol::udp);
  Peer& add_peer(const Address& local, Protocol protocol = Protocol::udp);
  // The same, at the node that serves that user.
  Peer& add_peer_for(std::string_view name, Protocol protocol = Protocol::udp);
  // Provisioned, and authorised by PUBLISH with automatic answer as sip:NAME@ims.example.org.
  Peer& add_scripted_user(const ProfileDocument& profile, Protocol protocol = Protocol::udp);
  Peer& add_scripted_user(const char* name, Protocol protocol = Protocol::udp) {
    return add_scripted_user(ProfileDocument{name}, protocol);
  }

  // The requests of a scripted client. Its media are at port 40000 of its host.
  Part credentials(std::string_view name, std::string_view client_id);
  std::string publish(Peer& peer, std::string_view name, std::string_view client_id = "urn:uuid:1",
                      std::string_view expires = "4294967295");
  static std::string invite(Peer& caller, const std::string& callee, std::string_view headers = {},
                            std::string_view info = "<session-type>private</session-type>");
  static Part sdp_of(const Peer& peer, std::string_view direction = "sendrecv");

  struct ScriptedCall {
    const Sip& invite;     // as the callee got it
    const Sip& callee_ok;  // as the callee sent it
    const Sip& caller_ok;  // as the caller got it
  };
  // Answered and acknowledged on both legs.
  static ScriptedCall connect(Peer& caller, Peer& callee, const std::string& callee_name,
                              std::string_view invite_headers = {}, std::string_view answer_headers = {});

  // The SIP messages so far to and from that host, as "> INVITE" (to the server) and "< 200 INVITE".
  Kinds ladder(const Host& host) const;
  Kinds ladder(User& user) const { return ladder(user.engine().settings().local.host); }

  // Lets every transaction run out, and fails the test unless every node's tables are then empty, but for
  // idle pre-established sessions.
  void expect_nothing_left();

  Network network;
  Server server;
  Adjust for_every_device;  // before its own

 private:
  void start_server();
  Address next_peer_address() const;

  bool started_ = false;
  unsigned hosts_ = 0;
  std::list<User> users_;
  std::list<Peer> peers_;
};

// For a test of what cannot be so in that layout. `why` says what differs.
#define NOT_IN_LAYOUT(which, why) \
  if (server.layout() == Layout::which) GTEST_SKIP() << (why)
#define ONLY_ON_ONE_NODE(why) \
  if (server.layout() != Layout::one_node) GTEST_SKIP() << (why)

}  // namespace mcptt::test
