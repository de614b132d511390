// Every service with its parties on different nodes. The scenes' scripts hold what each client must see.
#include "tests/programs/cluster_site.hpp"

namespace mcptt::test {
namespace {

// The first and third party are at one node, and the second at the other. By UDP every initial request enters
// at the caller's node, and by TCP at the other, so each party's requests are passed on in one of the two.
class ClusterServices : public ClusterSite {
 protected:
  void expect_to_play(std::initializer_list<const char*> scenes) {
    if (!core) open_cluster();
    route_through(transport == "udp" ? &one : &two);
    for (const char* scene : scenes) {
      if (HasFailure()) return;
      play(scene);
      for (const Node* node : {&one, &two})
        ASSERT_TRUE(eventually([&] { return !holds(ask_at(*node, {"bindings"}), "sip:"); })) << scene;
    }
    for (const Node* node : {&one, &two})
      EXPECT_FALSE(holds(node->process->output_by_now(), "event=adopted"));
  }

  // An alias may take up to a second to be known at the other node.
  void await_agreement() override {
    const auto holders_at = [&](const Node& node) {
      const std::string metrics = http(node, "/metrics");
      return std::stoi(metrics.substr(metrics.find('}', metrics.find(R"(table="activations")")) + 1));
    };
    EXPECT_TRUE(eventually([&] { return holders_at(one) == holders_at(two); }));
  }

  Running log_on_for_scene(unsigned part, const std::string& user, const Arguments& options) override {
    return log_on_at(part == 2 ? two : one, user, options);
  }
};

TEST_P(ClusterServices, PrivateCallsAndEmergencies) {
  expect_to_play({"private/01-automatic", "ims/02-call", "private/05-declined", "emergency/01-with-alert",
                  "emergency/02-upgrade"});
}

TEST_P(ClusterServices, FirstToAnswerAndAliases) {
  expect_to_play(
      {"first-to-answer/01-list", "first-to-answer/02-alias", "alias/01-by-role", "alias/03-take-over"});
}

TEST_P(ClusterServices, ForwardingAndTransfer) {
  expect_to_play({"forwarding/01-immediate", "forwarding/02-no-answer", "forwarding/03-by-hand",
                  "transfer/01-unannounced", "transfer/02-announced"});
}

TEST_P(ClusterServices, RemoteCallsAndCallBack) {
  expect_to_play({"remote/01-notified", "call-back/01-fulfilled"});
}

TEST_P(ClusterServices, PreEstablishedSessions) {
  expect_to_play({"pre-established/02-reuse", "pre-established/03-manual", "pre-established/04-emergency",
                  "pre-established/05-forwarding"});
}

TEST_P(ClusterServices, EncryptedCalls) {
  open_cluster(start_kms_for_server());
  for (const Node* node : {&one, &two}) ASSERT_TRUE(node->process->prints("event=keys_fetched"));
  expect_to_play({"secure/01-encrypted", "secure/03-pre-established"});
}

INSTANTIATE_TEST_SUITE_P(By, ClusterServices, testing::Values("udp", "tcp"),
                         [](const auto& way) { return std::string(way.param); });

}  // namespace
}  // namespace mcptt::test
