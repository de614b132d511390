#include "tests/server/protection/keyed_peers.hpp"

namespace mcptt::test {
namespace {

// Runs its tasks only when told.
class StalledWorker final : public Loop {
 public:
  explicit StalledWorker(Loop& host) : host_(host) {}

  void catch_up() {
    for (auto& task : std::exchange(tasks_, {})) host_.post(std::move(task));
  }

  void post(std::function<void()> task) override { tasks_.push_back(std::move(task)); }
  Clock& clock() override { return host_.clock(); }
  Random& random() override { return host_.random(); }
  Result<std::unique_ptr<UdpSocket>> open_udp(const Address& local, UdpSocket::Receiver receiver,
                                              std::size_t receive_buffer) override {
    return host_.open_udp(local, std::move(receiver), receive_buffer);
  }
  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address& local,
                                                  TcpListener::Acceptor acceptor) override {
    return host_.listen_tcp(local, std::move(acceptor));
  }
  std::unique_ptr<TcpConnection> connect_tcp(const Host& local, const Address& remote) override {
    return host_.connect_tcp(local, remote);
  }

 private:
  Loop& host_;
  std::vector<std::function<void()>> tasks_;
};

// A node of its own takes the usual server's place, with a key worker that has stalled.
class WaveOfLogIns : public KeyedPeers {
 protected:
  WaveOfLogIns() {
    server.stop();
    server.settings.security->key_queue = 2;
    for (const char* name : {"alice", "bob", "carol"})
      must(store->apply(std::vector<db::Change>{db::PutProfile{id_of(name), ProfileDocument{name}.xml()}}));
    auto stored = must(server::load_stored_state(*store, server.log()));
    stored.start = must(store->count_start());
    node = must(server::Node::start(server.settings,
                                    {loop, {&loop}, inline_store, server.log(), server.key_source, {&worker}},
                                    std::move(stored)));
    network.settle();
  }

  Peer& alice = add_peer();
  Peer& bob = add_peer();
  Peer& carol = add_peer();
  Loop& loop = network.add_host();
  StalledWorker worker{network.add_host()};
  std::unique_ptr<db::Store> store = must(db::open_store("sqlite::memory:"));
  db::InlineStore inline_store{*store, loop};
  std::unique_ptr<server::Node> node;
};

TEST_F(WaveOfLogIns, Gets503BeyondTheQueueAndDelaysNoCall) {
  const auto first = upload(carol, "carol", new_csk("carol"));
  for (const auto& request : {first, first, upload(carol, "carol", new_csk("carol"))}) carol.send(request);
  EXPECT_EQ(carol.take_all(), Kinds{});
  const auto turned_away = new_csk("carol");
  const auto& refusal = carol.ask(upload(carol, "carol", turned_away));
  EXPECT_EQ(refusal.code(), "503");
  EXPECT_NE(refusal.header("Retry-After"), "");
  EXPECT_EQ(node->key_uploads().waiting(), 2U);

  alice.ask(publish(alice, "alice"));
  bob.ask(publish(bob, "bob"));
  EXPECT_EQ(connect(alice, bob, "bob").caller_ok.code(), "200");

  worker.catch_up();
  network.settle();
  EXPECT_EQ(carol.take_all(), (Kinds{"200 PUBLISH", "200 PUBLISH"}));
  carol.send(upload(carol, "carol", turned_away));
  worker.catch_up();
  network.settle();
  EXPECT_EQ(carol.take_all(), Kinds{"200 PUBLISH"});
}

TEST_F(WaveOfLogIns, TheWorkerMayOutlastTheRequestAndTheServer) {
  carol.send(upload(carol, "carol", new_csk("carol")));
  network.advance(100s);
  worker.catch_up();
  network.settle();
  EXPECT_EQ(node->key_uploads().waiting(), 0U);

  carol.send(upload(carol, "carol", new_csk("carol")));
  worker.catch_up();
  node.reset();
  network.settle();
}

using KmsOutage = KeyedPeers;

TEST_F(KmsOutage, UploadsGet503UntilItEndsAndClearClientsAreServed) {
  kms.down_for = {server_identity};
  auto& alice = add_client({"alice"});
  const auto& refusal = alice.ask(upload(alice, "alice", new_csk("alice")));
  EXPECT_EQ(refusal.code(), "503");
  EXPECT_NE(refusal.header("Retry-After"), "");
  EXPECT_EQ(uploads(Outcome::no_keys), 1U);
  EXPECT_TRUE(bindings().empty());
  EXPECT_FALSE(server.log().with("keys_unavailable").empty());
  add_scripted_user("bob");

  kms.down_for.clear();
  network.advance(1min);
  log_on(alice, "alice");
}

TEST_F(KmsOutage, UploadsGet503WhenTheServersKeysHaveRunOut) {
  auto& alice = add_client({"alice"});
  kms.down_for = {server_identity};
  network.advance(31 * 24h);
  EXPECT_EQ(alice.ask(upload(alice, "alice", new_csk("alice"))).code(), "503");
}

}  // namespace
}  // namespace mcptt::test
