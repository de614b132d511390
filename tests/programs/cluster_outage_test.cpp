// The database is stopped, hung or full.
#include "tests/programs/cluster_site.hpp"

namespace mcptt::test {
namespace {

class ClusterOutage : public ClusterSite {
 protected:
  void expect_service_through(const std::function<void()>& begin, const std::function<void()>& end);
  void expect_to_be_reported();
  void expect_all_to_be_stored();

  // Whether most of nine tries take less than the 250 ms for which an answer may wait for the store. A busy
  // machine delays a few, and so does a hang that is not known yet.
  static bool is_prompt(const std::function<void()>& prepare, const std::function<void()>& timed) {
    constexpr int most = 5;
    int prompt = 0;
    for (int slow = 0; prompt < most && slow < most && !HasFailure();) {
      prepare();
      const Instant start = now();
      timed();
      ++(seconds_since(start) < 0.2 ? prompt : slow);
    }
    return prompt == most;
  }
};

void ClusterOutage::expect_service_through(const std::function<void()>& begin,
                                           const std::function<void()>& end) {
  open_cluster();
  const auto dave = log_on_at(one, "dave");
  const auto bob = with_session_at(two, "bob");
  const auto carol = log_on_at(one, "carol");
  begin();

  EXPECT_TRUE(is_prompt([] {}, [&] { EXPECT_TRUE(does(dave, "call bob\nwait connected\nhangup")); }));
  dave->type("call bob manual\n");
  EXPECT_TRUE(does(bob, "wait incoming_call ringing=true\nforward carol"));
  EXPECT_TRUE(does(carol, "wait incoming_call caller=dave forwarded_by=bob\nanswer\nwait connected"));
  EXPECT_TRUE(does(dave, "wait connected peer=carol\ntone 0.1"));
  EXPECT_TRUE(does(carol, "wait speech_started"));  // or the BYE could overtake the speech
  EXPECT_TRUE(does(dave, "hangup\ncall bob\nwait connected peer=bob"));
  EXPECT_TRUE(does(carol, "wait call_ended"));
  EXPECT_TRUE(does(bob, "transfer carol\nwait outcome service=transfer success=true"));
  EXPECT_TRUE(does(carol, "wait connected call=2 peer=dave\nhangup"));

  Running alice;
  route_through(&one);
  EXPECT_TRUE(is_prompt([&] { alice.reset(); }, [&] { alice = registered("alice"); }));
  EXPECT_TRUE(does(
      alice,
      "activate dispatcher-north\nwait aliases active=dispatcher-north\ncall bob\nwait connected\nhangup"));
  route_through(nullptr);
  expect_to_be_reported();

  end();
  expect_all_to_be_stored();
  EXPECT_TRUE(does(bob, "call alias:dispatcher-north\nwait connected peer=alice"));
}

void ClusterOutage::expect_to_be_reported() {
  for (const Node* node : {&one, &two}) {
    const std::string answer = http(*node, "/api/v1/service-config",
                                    {"--upload-file", source_path("config/samples/service-config.xml"),
                                     "--header", "Content-Type: application/xml"});
    EXPECT_TRUE(answer.ends_with("503")) << answer;
    EXPECT_TRUE(node->process->prints("event=store_down"));
    EXPECT_TRUE(holds(http(*node, "/metrics"), "\nmcptt_store_up 0"));
    EXPECT_TRUE(http(*node, "/readyz").ends_with("200"));
  }
}

void ClusterOutage::expect_all_to_be_stored() {
  for (const Node* node : {&one, &two}) {
    EXPECT_TRUE(eventually([&] { return holds(http(*node, "/metrics"), "\nmcptt_store_up 1"); }));
    EXPECT_TRUE(node->process->prints("event=store_up"));
    const auto logged = occurrences(node->process->output_by_now(), "event=call ");
    EXPECT_GE(logged, 4U);
    EXPECT_TRUE(eventually([&] {
      return database.sql("SELECT count(*) FROM call_records WHERE node = '" + node->name + "'") ==
             std::to_string(logged);
    })) << logged;
    ask_at(*node, {"import", source_path("config/samples/service-config.xml")});
  }
  EXPECT_EQ(database.sql("SELECT count(*) FROM bindings"), "4");
  EXPECT_EQ(database.sql("SELECT mcptt_id FROM activations"), "sip:alice@mcptt.example.org");
  EXPECT_TRUE(eventually([&] { return node_of("alice", two) == "one"; }, 1s));
}

TEST_P(ClusterOutage, ServiceGoesOnWhileItIsStopped) {
  expect_service_through([&] { database.stop(); }, [&] { database.start(); });
}

TEST_P(ClusterOutage, ServiceGoesOnWhileItHangs) {
  expect_service_through([&] { database.freeze(); }, [&] { database.thaw(); });
}

TEST_P(ClusterOutage, ServiceGoesOnWhileItIsFull) {
  expect_service_through([&] { database.fill_disk(); }, [&] { database.free_disk(); });
}

TEST_P(ClusterOutage, ANodeThatDiesMeanwhileLosesOnlyWhatItDidDuringIt) {
  open_cluster();
  const auto alice = log_on_at(two, "alice");
  const auto bob = log_on_at(two, "bob");
  const auto carol = log_on_at(two, "carol");
  ASSERT_TRUE(does(bob, "activate medic\nwait aliases active=medic\ncall alice\nwait connected\nhangup"));
  const auto records = [&] { return database.sql("SELECT caller FROM call_records WHERE node = 'two'"); };
  ASSERT_TRUE(eventually([&] { return !records().empty(); }));
  database.stop();

  route_through(&two);
  const auto dave = log_on_at(two, "dave", {}, true);
  EXPECT_TRUE(does(alice, "activate dispatcher-north\nwait aliases active=dispatcher-north"));
  EXPECT_TRUE(does(dave, "call bob\nwait connected\nhangup"));
  EXPECT_TRUE(plays(carol, ""));
  route_through(nullptr);
  kill(two);
  const Instant death = now();
  EXPECT_TRUE(does(alice, "call bob\nwait connected call=2\nhangup"));
  EXPECT_LT(seconds_since(death), 3);

  database.start();
  EXPECT_TRUE(
      eventually([&] { return database.sql("SELECT count(*) FROM bindings WHERE node = 'one'") == "2"; }));
  // Dave's log-on, Carol's log-off, Alice's alias and the record of Dave's call are lost.
  EXPECT_EQ(database.sql("SELECT split_part(mcptt_id, '@', 1) FROM bindings ORDER BY 1"),
            "sip:alice\nsip:bob\nsip:carol");
  EXPECT_EQ(database.sql("SELECT mcptt_id, alias FROM activations"),
            "sip:bob@mcptt.example.org|sip:medic@mcptt.example.org");
  EXPECT_EQ(records(), "sip:bob@mcptt.example.org");
  EXPECT_EQ(database.sql("SELECT count(*) FROM profiles"), "4");
  // His client puts that right at its next request.
  EXPECT_TRUE(does(dave,
                   "call bob\nwait call_failed warning=141\nwait authorised\nwait authorised\ncall bob\nwait "
                   "connected call=3"));
}

INSTANTIATE_TEST_SUITE_P(By, ClusterOutage, testing::Values("tcp"),
                         [](const auto& way) { return std::string(way.param); });

}  // namespace
}  // namespace mcptt::test
