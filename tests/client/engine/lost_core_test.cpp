// The core has restarted, or stays away.
#include "tests/client/engine/scripted_core.hpp"

namespace mcptt::test {
namespace {

class LostCore : public ScriptedCore {
 protected:
  // Gives what the client sends next.
  Kinds refuse_call(User& alice, int status, std::string_view headers = {}) {
    core.take_all();
    alice.call(id_of("bob"));
    core.reply(core.take("INVITE"), status, headers);
    core.take("ACK");
    return core.take_all();
  }
};

TEST_F(LostCore, BareRefusalBringsANewRegistration) {
  EXPECT_EQ(refuse_call(log_on(), 403), Kinds{"REGISTER"});
}

TEST_F(LostCore, SoDoesA504ToAnyRequestButNotTooOften) {
  auto& alice = log_on();
  const auto refuse_report = [&] {
    must(alice.engine().report_location({}));
    network.settle();
    core.reply(core.take("MESSAGE"), 504);
  };
  refuse_report();
  core.reply(core.take("REGISTER"), 200);
  accept_publish();
  network.advance(9s);
  refuse_report();
  EXPECT_EQ(core.take_all(), Kinds{});
  network.advance(1s);
  refuse_report();
  EXPECT_EQ(core.take_all(), Kinds{"REGISTER"});
}

TEST_F(LostCore, RefusedSettingsDoNotEndTheAuthorisation) {
  auto& alice = log_on();
  alice.engine().set_answer_mode(AnswerMode::manual);
  network.settle();
  core.reply(core.take("PUBLISH"), 403);
  EXPECT_EQ(core.take_all(), Kinds{"REGISTER"});
  EXPECT_EQ(alice.count<client::AuthorisationFailed>(), 0U);
}

TEST_F(LostCore, TheServersOwnRefusalDoesNot) {
  EXPECT_EQ(refuse_call(log_on(), 403, "Warning: 399 mcpttd \"107 not authorised\"\r\n"), Kinds{});
}

TEST_F(LostCore, OnlyUnansweredCallsEndWhenItStaysAway) {
  auto by_tcp =
      std::make_unique<Peer>(network, address("10.2.0.2:5060"), address("10.1.0.1:5060"), Protocol::tcp);
  auto& alice = start([&](auto& settings) { settings.server = {by_tcp->local(), Protocol::tcp}; });
  by_tcp->reply(by_tcp->take("REGISTER"), 200);
  by_tcp->reply(by_tcp->take("PUBLISH"), 200);
  const auto talking = alice.call(id_of("carol"), {.floor_control = false});
  by_tcp->reply(by_tcp->take("INVITE"), 200, {}, sdp_of(*by_tcp));
  alice.call(id_of("bob"));
  by_tcp->reply(by_tcp->take("INVITE"), 180);
  by_tcp.reset();
  network.advance(31s);
  EXPECT_EQ(alice.calls(), 2U);
  network.advance(1s);
  EXPECT_EQ(alice.last<client::CallEnded>().by, client::CallEnded::By::loss);
  EXPECT_EQ(alice.engine().calls(), std::vector{talking});
}

}  // namespace
}  // namespace mcptt::test
