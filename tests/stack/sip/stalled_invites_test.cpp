// A next hop that answers a first INVITE with 100 and nothing more.
#include "tests/stack/sip/hops_fixture.hpp"

namespace mcptt::test {
namespace {

struct HopAt100 : ChoiceOfHops, testing::WithParamInterface<Lines> {
  HopAt100() {
    server.settings.calls.ring_limit = 1h;
    use(GetParam());
    call();
    onward = &first.take("INVITE");
    first.reply(*onward, 100);
    alice.take("100 INVITE");
  }

  void stop_answering_probes() { probe_answers[first.local().host] = 0; }

  const Sip* onward = nullptr;
};

INSTANTIATE_TEST_SUITE_P(AloneOrInAList, HopAt100,
                         testing::Values(Lines{"sip:192.0.2.200;transport=udp"},
                                         Lines{"sip:192.0.2.200;transport=udp", "sip:192.0.2.201"}));

TEST_P(HopAt100, ThatDiesFailsTheCallWithin32Seconds) {
  stop_answering_probes();
  network.advance(32s);
  EXPECT_EQ(times(alice, "408 INVITE"), Milliseconds{32000});
  EXPECT_EQ(news_of(first), Kinds{"CANCEL"});
  EXPECT_EQ(news_of(second), Kinds{});
  expect_nothing_left();
}

TEST_P(HopAt100, ThatAnswersAfterAllGetsAckAndBye) {
  stop_answering_probes();
  network.advance(32s);
  first.reply(*onward, 200, {}, sdp_of(first));
  EXPECT_EQ(news_of(first), (Kinds{"CANCEL", "ACK", "BYE"}));
  EXPECT_EQ(alice.take_all(), Kinds{"408 INVITE"});
  expect_nothing_left();
}

TEST_P(HopAt100, KeepsTheCallForAsLongAsItAnswersProbes) {
  network.advance(60s);
  EXPECT_EQ(alice.take_all(), Kinds{});
  stop_answering_probes();
  network.advance(26s);  // the last answer came at 54 s
  EXPECT_EQ(times(alice, "408 INVITE"), Milliseconds{86000});
  expect_nothing_left();
}

TEST_P(HopAt100, ThatRingsDuringAProbeHasNoDeadline) {
  stop_answering_probes();
  network.advance(27s);
  first.reply(*onward, 180);
  probe_answers.clear();
  network.advance(1s);
  stop_answering_probes();
  network.advance(5min);
  first.reply(*onward, 200, {}, sdp_of(first));
  EXPECT_EQ(alice.take_all(), (Kinds{"180 INVITE", "200 INVITE"}));
}

}  // namespace
}  // namespace mcptt::test
