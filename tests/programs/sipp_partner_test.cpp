// SIPp as a partner system's server, at 127.0.0.2.
#include <fmt/core.h>

#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class SippPartner : public Site, public testing::WithParamInterface<const char*> {
 protected:
  void SetUp() override {
    transport = GetParam();
    open(fmt::format(R"([[partner]]
domain = "mcptt.partner.example"
psi = "sip:pf@mcptt.partner.example"
next_hop = "sip:127.0.0.2:{};transport={}"
trusted = ["127.0.0.2"])",
                     ports[2], transport));
  }

  Running sipp(const std::string& scenario, const Arguments& more = {}) const {
    const std::string far = "127.0.0.2";
    return run(joined({"sipp",
                       "-sf",
                       source_path("tests/programs/scenarios/") + scenario,
                       "-m",
                       "1",
                       "-nostdin",
                       "-t",
                       transport == "tcp" ? "t1" : "u1",
                       "-max_socket",
                       "100",
                       "-i",
                       far,
                       "-ci",
                       far,
                       "-mi",
                       far,
                       "-p",
                       std::to_string(ports[2]),
                       "-cp",
                       std::to_string(ports[3]),
                       "-mp",
                       std::to_string(ports[4])},
                      more));
  }
};

TEST_P(SippPartner, CallsOurUser) {
  const auto bob = authorised("bob");
  const auto partner = sipp("partner_calls.xml", {sip_address()});
  ASSERT_TRUE(bob->prints(R"("event":"incoming_call")"));
  EXPECT_TRUE(
      plays(bob, "answer\nwait connected peer=sip:pat@mcptt.partner.example\nwait call_ended by=remote\n"));
  EXPECT_TRUE(partner->exits_with(0));
  EXPECT_TRUE(server->prints("role=terminating icid=sipp1"));
}

TEST_P(SippPartner, TakesOurUsersCall) {
  const auto alice = authorised("alice");
  const auto partner = sipp("partner_answers.xml");
  ASSERT_TRUE(comes_to_listen({*Host::parse("127.0.0.2"), static_cast<std::uint16_t>(ports[2])}));
  EXPECT_TRUE(
      plays(alice, "call sip:pat@mcptt.partner.example no-floor\nwait connected\nhangup\nwait call_ended\n"));
  EXPECT_TRUE(partner->exits_with(0));
}

INSTANTIATE_TEST_SUITE_P(Transports, SippPartner, testing::Values("udp", "tcp"));

}  // namespace
}  // namespace mcptt::test
