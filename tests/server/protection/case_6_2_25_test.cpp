// TS 36.579-2 test case 6.2.25, with the elements encrypted as its tables give them.
#include "tests/server/protection/keyed_peers.hpp"
#include "tests/services/remote_and_call_back/case_6_2_25_tables.hpp"

namespace mcptt::test {
namespace {

void uploads_a_key(client::Settings& settings, Kms& kms) {
  settings.security = kms.speech_only("alice");
  settings.security->encryption = client::Encryption::when_asked;
  settings.security->server_identity = server_identity;
}

const std::string encrypted_called_party = "<mcptt-called-party-id type=\"Encrypted\"><EncryptedData";

class EncryptedCase6225AtTheClient : public ClientServices {
 protected:
  Csk take_upload() {
    alice.log_on();
    const auto& request = far.take("PUBLISH");
    const auto parts = must(bodies::split_parts(request.message.content_type(), request.message.body));
    const auto now = network.clock().wall();
    const auto opened =
        keys::open_key(*ring_for(server_identity, now), keys::Purpose::client_server,
                       bodies::find_part(parts, bodies::media_type::mikey)->content, now, uri_of("alice"));
    far.reply(request, 200, "Expires: 600000\r\nSIP-ETag: 1\r\n");
    return {{opened.value().key}, "alice"};
  }
  std::string deliver_encrypted(const std::string& parameters) {
    const auto body = csk.protect({info_part(wrapped_uri("mcptt-request-uri", "alice") + parameters)});
    return far.ask(far.write("MESSAGE", uri_of("alice"), accept_contact, body)).code();
  }
  // Table 6.2.25.3.3-3
  const Sip& accept_call_to_bob() {
    const auto& request = far.take("INVITE");
    EXPECT_THAT(csk.open(request), HasSubstr(list_entry("bob")));
    const auto& answer = accept(request);
    far.take("ACK");
    return answer;
  }

  Kms kms{*this};
  User& alice = add_alice([this](client::Settings& settings) { uploads_a_key(settings, kms); });
  Csk csk = take_upload();
};

TEST_F(EncryptedCase6225AtTheClient, BothPurposesStepByStep) {
  // Steps 2 to 12
  EXPECT_EQ(deliver_encrypted(bob_asks_for_himself), "200");
  const auto& first = accept_call_to_bob();
  network.advance(5s);
  EXPECT_EQ(notices(alice), 0U);
  EXPECT_EQ(far.take_all(), Kinds{});
  EXPECT_EQ(far.ask(far.write_in_dialog(first, "BYE")).code(), "200");

  // Steps 14 to 19
  EXPECT_EQ(deliver_encrypted(carol_asks_for_bob), "200");
  EXPECT_EQ(alice.last<RemoteCallStarted>().by, id_of("carol"));
  const auto& second = accept_call_to_bob();
  const auto& report = far.take("MESSAGE");
  EXPECT_TRUE(
      carries(report, {encrypted_called_party, element("remotely-initiated-call-outcome", "success")}));
  EXPECT_THAT(csk.open(report), HasSubstr(confirmation));
  EXPECT_THAT(csk.open(report), HasSubstr(list_entry("carol")));
  far.reply(report, 200);
  EXPECT_EQ(far.ask(far.write_in_dialog(second, "BYE")).code(), "200");
  EXPECT_EQ(alice.calls(), 0U);
}

class EncryptedCase6225ThroughTheServer : public KeyedPeers {
 protected:
  void ask_alice(Peer& sender, const Csk& csk, const std::string& parameters) {
    const auto body = csk.protect({info_part(parameters), list_part({"alice"})});
    EXPECT_EQ(sender.ask(sender.write("MESSAGE", psi, accept_contact, body)).code(), "200");
    EXPECT_TRUE(carries(last_received(alice, "MESSAGE"),
                        {"<mcptt-calling-user-id type=\"Encrypted\">", encrypted_called_party,
                         element("request-type", "remotely-initiated-private-call-request")}));
  }
  void answer_and_hang_up() {
    const auto& request = bob.take("INVITE");
    EXPECT_THAT(bobs.open(request), HasSubstr(calling_user("alice")));
    EXPECT_EQ(bob.ask(bob.write_in_dialog(bob.reply(request, 200, {}, sdp_of(bob)), "BYE")).code(), "200");
  }

  User& alice = add_user("alice", [this](client::Settings& settings) { uploads_a_key(settings, kms); });
  Peer& bob = add_client(requester("bob"));
  Peer& carol = add_client(requester("carol"));
  Csk bobs = log_on(bob, "bob");
  Csk carols = log_on(carol, "carol");
};

TEST_F(EncryptedCase6225ThroughTheServer, BothPurposesStepByStep) {
  // Steps 2 to 12
  ask_alice(bob, bobs, bob_asks_for_himself);
  answer_and_hang_up();
  EXPECT_EQ(notices(alice), 0U);
  EXPECT_EQ(bob.take_all(), Kinds{"ACK"});

  // Steps 14 to 19
  ask_alice(carol, carols, carol_asks_for_bob);
  answer_and_hang_up();
  const auto& report = carol.take("MESSAGE");
  EXPECT_THAT(carols.open(report), HasSubstr(confirmation));
  carol.reply(report, 200);
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
