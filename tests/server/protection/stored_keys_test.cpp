#include "stack/media/big_endian.hpp"
#include "tests/server/protection/keyed_peers.hpp"

namespace mcptt::test {
namespace {

// Alice has a key, and Bob has none.
class StoredKeys : public KeyedPeers {
 protected:
  // Empty when it starts.
  std::string failure_to_start() {
    try {
      server.start();
      return "";
    } catch (const std::runtime_error& error) {
      return error.what();
    }
  }
  std::uint32_t next_index() {
    const auto device = bindings().at(0);
    const auto packet = server.node().client_keys().control_of(device)->protect("12345678").value();
    return media::read32(packet, packet.size() - 8);
  }

  Peer& alice = add_client({"alice"});
  Peer& bob = add_scripted_user("bob");
  Csk csk = log_on(alice, "alice");
};

TEST_F(StoredKeys, AreNotInClearAndOutlastARestartWithoutTheKms) {
  kms.down_for = {server_identity};
  server.start();
  const auto stored = bindings().at(0).sealed_key;
  EXPECT_FALSE(stored.empty());
  for (const auto& secret : {csk.sealed.key.key, csk.xml.confidentiality, csk.xml.integrity})
    EXPECT_EQ(stored.find(secret.view().substr(0, 6)), std::string::npos);
  EXPECT_EQ(set_manual(alice, csk), "200");
  EXPECT_EQ(set_manual(alice, csk, only_encrypted), "403/139");
}

TEST_F(StoredKeys, NoSrtcpIndexComesAgainAfterARepeatedUploadOrARestart) {
  std::set<std::uint32_t> used{next_index()};
  for (int restarts = 0; restarts < 3; ++restarts) {
    EXPECT_EQ(alice.ask(upload(alice, "alice", csk)).code(), "200");
    EXPECT_TRUE(used.insert(next_index()).second);
    server.start();
    EXPECT_TRUE(used.insert(next_index()).second);
  }
}

TEST_F(StoredKeys, ADeviceIsLoggedOffBeforeItsIndexesComeRound) {
  for (std::uint64_t start = 1; start < protection::IndexRange::server_ranges; ++start) server.start();
  EXPECT_EQ(bindings().size(), 2U);
  server.start();
  EXPECT_EQ(bindings().at(0).user, id_of("bob"));
}

TEST_F(StoredKeys, AWrongOrMissingStorageKeyStopsTheStartAndLosesNothing) {
  const auto right = server.settings.security;
  server.settings.security->storage_key += "x";
  EXPECT_THAT(failure_to_start(), HasSubstr("1 client keys that security.storage_key_file does not open"));
  server.settings.security.reset();
  EXPECT_THAT(failure_to_start(), HasSubstr("database.forget_unreadable_keys"));
  server.settings.security = right;
  EXPECT_EQ(failure_to_start(), "");
  EXPECT_EQ(set_manual(alice, csk), "200");
}

TEST_F(StoredKeys, ForgettingUnreadableOnesLogsOffOnlyTheirDevices) {
  server.settings.security->storage_key += "x";
  for (const bool forget : {true, false}) {
    server.settings.database.forget_unreadable_keys = forget;
    ASSERT_EQ(failure_to_start(), "");
    ASSERT_EQ(bindings().size(), 1U);
    EXPECT_EQ(bindings().at(0).user, id_of("bob"));
  }
}

TEST_F(StoredKeys, OpenOnlyWholeAndInTheirOwnBinding) {
  const auto opens = [&](const db::Binding& binding) {
    return server::open_stored_key(binding, server.settings.security->storage_key).has_value();
  };
  const auto own = bindings().at(0);
  EXPECT_TRUE(opens(own));
  auto other = own;
  other.client = ClientId::parse("urn:uuid:2").value();
  EXPECT_FALSE(opens(other));
  for (other = own; !other.sealed_key.empty();) {
    other.sealed_key.pop_back();
    EXPECT_FALSE(opens(other));
  }

  other = bindings().at(1);
  other.sealed_key = own.sealed_key;
  server.node().store().write(db::PutBinding{other}, nullptr);
  EXPECT_THAT(failure_to_start(), HasSubstr("does not open"));
}

}  // namespace
}  // namespace mcptt::test
