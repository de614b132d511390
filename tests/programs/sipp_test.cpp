#include <fmt/core.h>

#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class Sipp : public Site {
 protected:
  // It has the ports from `first` on: SIP, control, and four for media.
  Running sipp(const std::string& scenario, unsigned first, const Arguments& more) const {
    Arguments command{"sipp",     "-sf", shared_path("baseline/" + scenario), "-m",          "10",
                      "-nostdin", "-t",  transport == "tcp" ? "t1" : "u1",    "-max_socket", "100"};
    command.insert(command.end(),
                   {"-i", host, "-ci", host, "-mi", host, "-p", std::to_string(ports[first]), "-cp",
                    std::to_string(ports[first + 1]), "-mp", std::to_string(ports[first + 2])});
    command.insert(command.end(), more.begin(), more.end());
    return run(command);
  }

  void expect_calls_to_complete() {
    open(
        fmt::format("ims.trusted = [\"127.0.0.1/32\"]\nims.next_hop = \"sip:127.0.0.1:{};transport={}\"\n"
                    "limits.calls_per_user = 0",
                    ports[2], transport));
    const auto alice = authorised("alice", {"--identity", "sip:alice@ims.example.org", "--assert-identity"});
    const auto bob = authorised("bob", {"--identity", "sip:bob@ims.example.org", "--assert-identity"});
    const auto callee = sipp("uas.xml", 2, {});
    ASSERT_TRUE(comes_to_listen(loopback_port(ports[2])));
    const auto caller = sipp("uac.xml", 8, {"-r", "50", "-d", "100", sip_address()});

    EXPECT_TRUE(caller->exits_with(0));
    EXPECT_TRUE(callee->exits_with(0));
    EXPECT_TRUE(server->prints("floor_control=true ended_by=caller ", 10));
  }
};

// One test, since the scenarios fix the ports to which floor control is sent.
TEST_F(Sipp, CallsCompleteWithTheBaselineScenariosByUdpAndByTcp) {
  SKIP_WITHOUT_SHARED();
  const auto callers_floor = net::Socket::bind_udp(loopback_port(40002));
  const auto callees_floor = net::Socket::bind_udp(loopback_port(41002));
  if (!callers_floor || !callees_floor) GTEST_SKIP() << "skipped: UDP port 40002 or 41002 is taken";
  for (const char* protocol : {"udp", "tcp"}) {
    SCOPED_TRACE(protocol);
    transport = protocol;
    expect_calls_to_complete();
  }
}

}  // namespace
}  // namespace mcptt::test
