#include <random>

#include "stack/tls/connection.hpp"
#include "tests/files/certificates.hpp"
#include "tests/simulation/network.hpp"

namespace mcptt::tls {
namespace {

std::shared_ptr<Credentials> loaded(const test::CertificateFiles& files) {
  return Credentials::load(files.certificate, files.key).value();
}

struct End {
  void start(std::unique_ptr<TcpConnection> socket, Session session, Clock& clock) {
    connection = protect(std::move(socket), std::move(session), clock,
                         [this](const Address&, std::string_view cause) { failure = cause; });
    connection->start({.connected = [this] { connected = true; },
                       .received =
                           [this](std::string_view bytes) {
                             received += bytes;
                             if (bytes == "go away") connection.reset();
                           },
                       .closed = [this] { connection.reset(); }});
  }

  std::unique_ptr<TcpConnection> connection;
  bool connected = false;
  std::string received;
  std::string failure;
};

class Tls : public testing::Test {
 protected:
  Tls() {
    const auto accept = [this](std::unique_ptr<TcpConnection> socket) {
      server = {};
      server.start(std::move(socket), Session::as_server(*credentials, clients ? &*clients : nullptr),
                   loop.clock());
    };
    listener = loop.listen_tcp(address, accept).value();
  }

  Trust trust(const std::string& name = {}) const { return Trust::load(authority.ca_file(), name).value(); }
  std::unique_ptr<TcpConnection> dial() { return loop.connect_tcp(*Host::parse("192.0.2.2"), address); }

  // Whether a greeting gets through.
  bool connects(const Trust& expected, const std::shared_ptr<Credentials>& own = nullptr) {
    client = {};
    client.start(dial(), Session::as_client(expected, "192.0.2.1", own.get()), loop.clock());
    client.connection->send("a secret");
    network.settle();
    return server.received == "a secret";
  }

  test::Authority authority;
  test::CertificateFiles files = authority.issue("server", "DNS:ptt.example.org,IP:192.0.2.1");
  std::shared_ptr<Credentials> credentials = loaded(files);
  std::optional<Trust> clients;
  test::Network network;
  Loop& loop = network.add_host();
  Address address = *Address::parse("192.0.2.1:5061");
  std::unique_ptr<TcpListener> listener;
  End server;
  End client;
};

TEST_F(Tls, CarriesBytesBothWaysAndShowsNoneOnTheWire) {
  ASSERT_TRUE(connects(trust()));
  EXPECT_TRUE(client.connected);
  EXPECT_FALSE(server.connected);
  network.advance(1h);
  const std::string much(300'000, 'x');
  server.connection->send(much);
  network.settle();
  EXPECT_EQ(client.received, much);
  for (const auto& packet : network.packets()) EXPECT_EQ(packet.bytes.find("a secret"), std::string::npos);
}

TEST_F(Tls, AHandlerMayDestroyItsConnectionAndThePeerSeesAnOrderlyEnd) {
  ASSERT_TRUE(connects(trust()));
  client.connection->send("go away");
  network.settle();
  EXPECT_EQ(network.open_connections(), 0U);
  EXPECT_EQ(client.failure, "");
}

TEST_F(Tls, TheServerMustHaveTheNameOrElseTheAddress) {
  EXPECT_TRUE(connects(trust("ptt.example.org")));
  EXPECT_FALSE(connects(trust("other.example.org")));
  EXPECT_EQ(client.failure, "the peer's certificate is refused: hostname mismatch");
  EXPECT_FALSE(client.connected);
  credentials = loaded(authority.issue("elsewhere", "DNS:ptt.example.org,IP:192.0.2.9"));
  EXPECT_FALSE(connects(trust()));
  EXPECT_EQ(client.failure, "the peer's certificate is refused: IP address mismatch");
}

TEST_F(Tls, TheServerMustComeFromATrustedAuthority) {
  EXPECT_FALSE(connects(Trust::load(test::Authority().ca_file()).value()));
  EXPECT_FALSE(connects(Trust::load({}).value()));
  const test::Authority intermediate("Intermediate", &authority);
  const Trust only_intermediate = Trust::load(intermediate.ca_file()).value();
  EXPECT_FALSE(connects(only_intermediate));
  credentials = loaded(intermediate.issue("server", "IP:192.0.2.1"));
  EXPECT_TRUE(connects(trust()));
  EXPECT_TRUE(connects(only_intermediate));
}

TEST_F(Tls, AClientCertificateIsDemandedOnlyWhenAskedFor) {
  const auto core = loaded(authority.issue("core", "DNS:core.example.org"));
  clients = trust();
  EXPECT_TRUE(connects(trust(), core));
  EXPECT_FALSE(connects(trust()));
  EXPECT_EQ(server.failure, "peer did not return a certificate");
  EXPECT_FALSE(connects(trust(), loaded(test::Authority().issue("core", "DNS:core.example.org"))));
  clients = trust("core.example.org");
  EXPECT_TRUE(connects(trust(), core));
  EXPECT_FALSE(connects(trust(), credentials));
}

TEST_F(Tls, ReloadServesNewConnectionsAndLeavesOldOnesAlone) {
  ASSERT_TRUE(connects(trust()));
  authority.issue("server", "DNS:new.example.org");
  ASSERT_TRUE(credentials->reload());
  server.connection->send("still here");
  network.settle();
  EXPECT_EQ(client.received, "still here");
  EXPECT_TRUE(connects(trust("new.example.org")));

  authority.issue("server", "DNS:late.example.org", -1h);
  EXPECT_EQ(credentials->reload().error().message,
            "the certificate in " + files.certificate + " has expired");
  EXPECT_TRUE(connects(trust("new.example.org")));
}

TEST_F(Tls, ABadFileIsNamedWithTheCause) {
  const auto fault = [](const std::string& certificate, const std::string& key) {
    return Credentials::load(certificate, key).error().message;
  };
  const auto other = authority.issue("other", "DNS:other.example.org");
  EXPECT_EQ(fault(files.certificate, other.key),
            other.key + " is not the key of the first certificate in " + files.certificate);
  EXPECT_EQ(fault(files.key, files.key), files.key + " holds no certificate in PEM form");
  EXPECT_TRUE(
      fault(files.certificate, other.certificate).starts_with(other.certificate + " holds no private key"));
  const test::TemporaryFolder folder;
  const std::string pem = test::contents_of(files.certificate);
  const auto cut_short = folder.write("cut.pem", pem + pem.substr(0, 200));
  EXPECT_TRUE(fault(cut_short, files.key).starts_with(cut_short + " holds a damaged certificate"));
  EXPECT_FALSE(Trust::load(folder.write("empty.pem", "")));
  EXPECT_FALSE(Trust::load(folder.path("none.pem")));
}

TEST_F(Tls, ASilentPeerAndOneThatSpeaksClearTextAreCutOff) {
  const auto silent = dial();
  silent->start({.received = [](std::string_view) {}, .closed = [] {}});
  network.advance(longest_handshake - 1ms);
  EXPECT_TRUE(server.connection);
  network.advance(1ms);
  EXPECT_FALSE(server.connection);
  EXPECT_EQ(server.failure, "the handshake took too long");

  const auto clear = dial();
  clear->start({.received = [](std::string_view) {}, .closed = [] {}});
  clear->send("OPTIONS sip:a SIP/2.0\r\n\r\n");
  network.settle();
  EXPECT_FALSE(server.connection);
  EXPECT_EQ(server.received, "");
}

TEST_F(Tls, WhatWaitsForTheHandshakeIsBounded) {
  network.black_hole(address);
  client.start(dial(), Session::as_client(trust(), "192.0.2.1"), loop.clock());
  client.connection->send(std::string(TcpConnection::most_unsent + 1, 'x'));
  EXPECT_TRUE(client.connection);
  network.settle();
  EXPECT_FALSE(client.connection);
}

TEST_F(Tls, RecordsMayComeOctetByOctetAndADamagedOneGivesNothing) {
  std::mt19937 random(1);
  for (int round = 0; round < 20; ++round) {
    auto near = Session::as_client(trust(), "192.0.2.1");
    auto far = Session::as_server(*credentials);
    for (int flight = 0; flight < 2; ++flight) {
      for (const char octet : near.take_output()) far.receive({&octet, 1});
      near.receive(far.take_output());
    }
    ASSERT_EQ(far.state(), Session::State::open);
    near.send("a secret");
    std::string record = near.take_output();
    record[5 + random() % (record.size() - 5)] ^= 1;
    EXPECT_EQ(far.receive(record), "");
    EXPECT_EQ(far.state(), Session::State::failed);
  }
}

}  // namespace
}  // namespace mcptt::tls
