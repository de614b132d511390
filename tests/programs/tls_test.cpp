#include <fmt/core.h>

#include <csignal>

#include "stack/http/listener.hpp"
#include "stack/net/loop_thread.hpp"
#include "tests/files/certificates.hpp"
#include "tests/programs/site.hpp"
#include "tests/stack/security/identity_server.hpp"

namespace mcptt::test {
namespace {

class RealTls : public Site {
 protected:
  void open_securely(const std::string& more = {}) {
    transport = "tls";
    install(authority.issue("first", "IP:127.0.0.1"));
    write_settings(
        "sip.certificate_file = 'own.pem'\nsip.key_file = 'own.key'\n"
        "admin.certificate_file = 'own.pem'\nadmin.key_file = 'own.key'\n" +
        more);
    start_server();
    ask({"--ca-file", ca, "import", source_path("config/samples")});
  }

  void install(const CertificateFiles& files) const {
    folder.write("own.pem", contents_of(files.certificate));
    folder.write("own.key", contents_of(files.key));
  }

  Running s_client(const std::string& address, const Arguments& options = {}) const {
    Arguments command{"openssl", "s_client", "-connect", address, "-CAfile", ca, "-verify_return_error"};
    command.insert(command.end(), options.begin(), options.end());
    return run(command);
  }

  static Running asking_options(Running process) {
    process->type(
        "OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/TLS 127.0.0.1;branch=z9hG4bK1\r\nFrom: <sip:a@b>;tag=1\r\n"
        "To: <sip:a@b>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n");
    return process;
  }

  Authority authority;
  std::string ca = authority.ca_file();
};

TEST_F(RealTls, ClientsCallAcrossAReloadAndABadPairChangesNothing) {
  open_securely();
  const auto bob = authorised("bob", {"--ca-file", ca});
  const auto alice = authorised("alice", {"--ca-file", ca});
  install(authority.issue("second", "IP:127.0.0.1"));
  server->signal(SIGHUP);
  ASSERT_TRUE(server->prints("event=certificate_reloaded", 2));
  folder.write("own.pem", contents_of(authority.issue("third", "IP:127.0.0.1").certificate));
  server->signal(SIGHUP);
  ASSERT_TRUE(server->prints("own.key is not the key", 2));

  for (const auto& address : {sip_address(), admin_address()})
    EXPECT_TRUE(s_client(address)->prints("second"));
  EXPECT_TRUE(plays(alice, "call bob\nwait connected\nhangup\nwait call_ended\n"));
  EXPECT_FALSE(holds(alice->output(), "connection_lost"));
  const auto check = run({"mcpttd", "--config", "mcpttd.toml", "--check"});
  EXPECT_TRUE(check->exits_with(1));
  EXPECT_TRUE(holds(check->output(), "own.key is not the key"));
}

TEST_F(RealTls, OurProgramsRefuseAServerThatTheyCannotVerify) {
  open_securely();
  const Authority other;
  for (const auto& process :
       {client("alice", {"--ca-file", other.ca_file()}),
        client("alice", {"--ca-file", ca, "--server-name", "other.example.org"}), ctl({"calls"})}) {
    EXPECT_TRUE(process->exits_with(1));
    EXPECT_TRUE(holds(process->output(), "certificate is refused"));
  }
}

TEST_F(RealTls, CurlReachesTheAdminListenerOnlyByHttps) {
  open_securely();
  const auto curl = [&](const std::string& scheme, const std::string& newest) {
    return run({"curl", "-sSf", "--noproxy", "*", "--cacert", ca, "--tls-max", newest,
                scheme + admin_address() + "/readyz"})
        ->exit_status();
  };
  EXPECT_EQ(curl("https://", "1.3"), 0);
  EXPECT_EQ(curl("https://", "1.2"), 0);
  EXPECT_NE(curl("http://", "1.3"), 0);
}

TEST_F(RealTls, OpensslGetsNeitherAnOldVersionNorRenegotiation) {
  open_securely();
  EXPECT_TRUE(
      s_client(sip_address(), {"-tls1_1", "-cipher", "ALL:@SECLEVEL=0"})->prints("alert protocol version"));
  const auto renegotiating = asking_options(s_client(sip_address(), {"-tls1_2"}));
  ASSERT_TRUE(renegotiating->prints("SIP/2.0 200"));
  renegotiating->type("R\n");
  EXPECT_TRUE(renegotiating->prints("no renegotiation"));
}

TEST_F(RealTls, TheCoreNeedsACurrentCertificate) {
  open_securely(fmt::format("ims.trusted = ['127.0.0.1']\nims.ca_file = '{}'", ca));
  const auto core = authority.issue("core", "DNS:core.example.org");
  EXPECT_TRUE(asking_options(s_client(sip_address(), {"-cert", core.certificate, "-key", core.key}))
                  ->prints("SIP/2.0 200"));
  EXPECT_TRUE(s_client(sip_address())->prints("alert certificate required"));
  authority.issue("core", "DNS:core.example.org", -1h);
  EXPECT_TRUE(s_client(sip_address(), {"-cert", core.certificate, "-key", core.key})
                  ->prints("alert certificate expired"));
}

class UnreadLog final : public Log {
  void write(Severity /*severity*/, const LogLine& /*line*/) override {}
};

TEST_F(RealTls, TheServerStartsWithoutItsKeySetAndThenFollowsIt) {
  const KeyPair key = KeyPair::p256();
  folder.write(
      "alice.token",
      key.token(
          R"({"alg":"ES256"})",
          R"({"mcptt_id":"sip:alice@mcptt.example.org","scope":"3gpp:mc:ptt_service","exp":4000000000})"));
  open(fmt::format(
      "auth.jwks_url = 'https://127.0.0.1:{}/keys'\nauth.jwks_ca_file = '{}'\nauth.jwks_refresh = 1",
      ports[2], ca));
  ASSERT_TRUE(server->prints("event=token_keys_not_fetched"));
  const Arguments with_token{"--token-file", "alice.token"};
  EXPECT_TRUE(client("alice", with_token)->prints(": 503"));

  UnreadLog log;
  net::EventLoop loop(log);
  std::string published = key.jwk();
  const auto files = authority.issue("idms", "IP:127.0.0.1");
  const auto publish = [&](const http::Request&, const http::Responder& respond) {
    respond({.body = R"({"keys":[)" + published + "]}"});
  };
  const auto listener = http::Listener::open(loop, loopback_port(ports[2]), publish, {},
                                             tls::Credentials::load(files.certificate, files.key).value());
  const net::LoopThread thread(loop, "idms");
  ASSERT_TRUE(server->prints("event=token_keys_fetched"));
  authorised("alice", with_token);

  loop.post([&] { published = KeyPair::p256().jwk(); });
  ASSERT_TRUE(server->prints("event=token_keys_fetched", 2));
  EXPECT_TRUE(client("alice", with_token)->prints(": 403"));
  server->signal(SIGTERM);
  EXPECT_TRUE(server->exits_with(0));
}

}  // namespace
}  // namespace mcptt::test
