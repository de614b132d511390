#include "server/node/endpoint_settings.hpp"
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

using Advertising = SipSystem;

TEST_F(Advertising, EachListenerHasItsOwnAddressInViaAndContact) {
  auto& sip = server.settings.sip;
  sip.advertised = {{sip.listen.at(0), "203.0.113.1"}, {sip.listen.at(1), "ptt.example.org", 15060}};
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob", Protocol::tcp);
  const auto call = connect(alice, bob, "bob");
  EXPECT_THAT(call.invite.header("Via"), HasSubstr("/TCP ptt.example.org:15060;"));
  EXPECT_THAT(call.invite.header("Contact"), HasSubstr("@ptt.example.org:15060;transport=tcp>"));
  EXPECT_THAT(call.caller_ok.header("Contact"), HasSubstr("@203.0.113.1:5060>"));
  EXPECT_EQ(bob.ask(bob.write_in_dialog(call.callee_ok, "BYE")).code(), "200");
  EXPECT_THAT(alice.take("BYE").header("Via"), HasSubstr("/UDP 203.0.113.1:5060;"));
}

TEST_F(Advertising, TheMarkAndTheNameServersReachTheEndpoint) {
  server.settings.sip.dscp = 40;
  server.settings.sip.name_servers = {address("192.0.2.53:53")};
  const auto settings = server::endpoint_settings(server.settings, server.log());
  EXPECT_EQ(settings.transport.dscp, 40);
  EXPECT_EQ(settings.next_hops.name_servers, server.settings.sip.name_servers);
}

}  // namespace
}  // namespace mcptt::test
