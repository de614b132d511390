#include "server/admin/api.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

using NextHopGauge = System;

TEST_F(NextHopGauge, TellsWhichHopsAnswerTheirProbes) {
  server.put_behind_core();
  server.settings.ims->next_hop =
      NextHops({HopTarget::parse("sip:192.0.2.200").value(), HopTarget::parse("sip:192.0.2.201").value()});
  auto& alive = add_peer(address("192.0.2.200:5060"));
  network.settle();
  alive.reply(alive.take("OPTIONS"), 200);
  network.advance(5s);
  std::string metrics;
  server::admin_api(server.node(), server.log())(
      {"GET", "/metrics"}, [&](const http::Response& response) { metrics = response.body; });
  network.settle();
  EXPECT_THAT(metrics, HasSubstr("mcptt_next_hop_up{hop=\"sip:192.0.2.200:5060\"} 1\n"));
  EXPECT_THAT(metrics, HasSubstr("mcptt_next_hop_up{hop=\"sip:192.0.2.201:5060\"} 0\n"));
}

}  // namespace
}  // namespace mcptt::test
