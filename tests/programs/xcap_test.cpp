// The XCAP listener, with curl as the judge, and the client's use of it.
#include <fmt/core.h>

#include <csignal>

#include "stack/http/listener.hpp"
#include "stack/net/loop_thread.hpp"
#include "tests/files/certificates.hpp"
#include "tests/programs/site.hpp"
#include "tests/stack/security/identity_server.hpp"

namespace mcptt::test {
namespace {

class RealXcap : public Site {
 protected:
  static constexpr const char* alices =
      "/org.3gpp.mcptt.user-profile/users/sip:alice@mcptt.example.org/mcptt-user-profile-0.xml";

  class Silence final : public Log {
    void write(Severity /*severity*/, const LogLine& /*line*/) override {}
  };

  void open_with_xcap(const std::string& more = {}) {
    open(fmt::format("xcap.listen = '127.0.0.1:{}'\n{}", ports[3], more));
  }
  std::string root() const { return fmt::format("{}://127.0.0.1:{}", scheme, ports[3]); }

  std::string lab_token(const std::string& name, const std::string& scope = "service") const {
    const auto printed = ask(
        {"token", "sip:" + name + "@mcptt.example.org", "--secret-file", "token.secret", "--scope", scope});
    return std::string(cut(printed, '\n').first);
  }

  // The status and the media type, or what went wrong. The body is left in the file "got".
  std::string curl(const std::string& path, const std::string& token, const Arguments& options = {}) const {
    Arguments command{"curl",
                      "-q",
                      "-sS",
                      "--noproxy",
                      "*",
                      "-m",
                      "10",
                      "-o",
                      "got",
                      "-w",
                      "%{http_code} %{content_type}",
                      root() + path};
    if (!token.empty()) command = joined(command, {"--oauth2-bearer", token});
    const auto process = run(joined(command, options));
    process->exit_status();
    return process->output();
  }

  void install(const CertificateFiles& files) const {
    folder.write("xcap.pem", contents_of(files.certificate));
    folder.write("xcap.key", contents_of(files.key));
  }

  std::string scheme = "http";
  const std::string sample = contents_of(source_path("config/samples/users/alice.xml"));
};

TEST_F(RealXcap, CurlGetsTheDocumentsAsTheyWerePut) {
  open_with_xcap();
  const auto token = lab_token("alice");
  EXPECT_EQ(curl(alices, token, {"--etag-save", "tag"}), "200 application/vnd.3gpp.mcptt-user-profile+xml");
  EXPECT_EQ(contents_of(folder.path("got")), sample);
  EXPECT_EQ(curl(alices, token, {"--etag-compare", "tag"}), "304 ");
  EXPECT_TRUE(holds(curl(alices, token, {"--head"}), "200 "));
  EXPECT_EQ(curl("/org.3gpp.mcptt.service-config/global/service-config.xml", lab_token("bob", "both")),
            "200 application/vnd.3gpp.mcptt-service-config+xml");
  EXPECT_EQ(contents_of(folder.path("got")), contents_of(source_path("config/samples/service-config.xml")));

  EXPECT_TRUE(holds(curl(alices, ""), "401 "));
  EXPECT_TRUE(holds(curl(alices, lab_token("bob")), "403 "));
  EXPECT_TRUE(holds(curl(alices, lab_token("alice", "keys")), "403 "));
  EXPECT_TRUE(holds(curl(alices, token, {"-X", "DELETE"}), "405 "));
  EXPECT_TRUE(holds(curl("/api/v1/calls", std::string(admin_token)), "404 "));
  server->signal(SIGTERM);
  EXPECT_TRUE(server->exits_with(0));
}

TEST_F(RealXcap, HangUpSignalRenewsTheCertificate) {
  const Authority first("First CA");
  const Authority second("Second CA");
  scheme = "https";
  install(first.issue("xcap", "IP:127.0.0.1"));
  open_with_xcap("xcap.certificate_file = 'xcap.pem'\nxcap.key_file = 'xcap.key'");
  const auto token = lab_token("alice");
  EXPECT_TRUE(holds(curl(alices, token, {"--cacert", first.ca_file()}), "200 "));
  EXPECT_TRUE(holds(curl(alices, token, {"--cacert", second.ca_file()}), "(60)"));
  install(second.issue("xcap", "IP:127.0.0.1"));
  server->signal(SIGHUP);
  ASSERT_TRUE(server->prints("event=certificate_reloaded"));
  EXPECT_TRUE(holds(curl(alices, token, {"--cacert", second.ca_file()}), "200 "));
  EXPECT_TRUE(
      plays(client("alice", {"--xcap-root", root(), "--xcap-ca-file", second.ca_file()}), "wait profile\n"));
  EXPECT_TRUE(
      client("alice", {"--xcap-root", root(), "--xcap-ca-file", first.ca_file()})->prints("TLS failed"));
}

TEST_F(RealXcap, TokensFollowThePublishedKeys) {
  const auto token_by = [](const KeyPair& key, std::string_view id) {
    return key.token(fmt::format(R"({{"alg":"ES256","kid":"{}"}})", id),
                     R"({"mcptt_id":"sip:alice@mcptt.example.org","exp":4000000000,)"
                     R"("scope":"3gpp:mc:ptt_config_management_service"})");
  };
  const KeyPair old_key = KeyPair::p256();
  const KeyPair new_key = KeyPair::p256();
  open_with_xcap(fmt::format("auth.jwks_url = 'http://127.0.0.1:{}/keys'\nauth.jwks_refresh = 1", ports[2]));
  EXPECT_TRUE(holds(curl(alices, token_by(old_key, "1")), "503 "));

  Silence log;
  net::EventLoop loop(log);
  std::string published = old_key.jwk(R"(,"kid":"1")");
  const auto listener = http::Listener::open(
      loop, loopback_port(ports[2]),
      [&](const auto&, const auto& respond) { respond({.body = R"({"keys":[)" + published + "]}"}); });
  const net::LoopThread thread(loop, "idms");
  ASSERT_TRUE(server->prints("event=token_keys_fetched"));
  EXPECT_TRUE(holds(curl(alices, token_by(old_key, "1")), "200 "));
  EXPECT_TRUE(holds(curl(alices, token_by(new_key, "2")), "401 "));

  loop.post([&] { published = new_key.jwk(R"(,"kid":"2")"); });
  ASSERT_TRUE(server->prints("event=token_keys_fetched", 2));
  EXPECT_TRUE(holds(curl(alices, token_by(old_key, "1")), "401 "));
  EXPECT_TRUE(holds(curl(alices, token_by(new_key, "2")), "200 "));
}

TEST_F(RealXcap, ClientFetchesItsProfileAgainOnlyWhenChangedAndObeysIt) {
  open_with_xcap();
  const auto alice = authorised("alice", {"--xcap-root", root(), "--xcap-document", "mcptt-user-profile"});
  ASSERT_TRUE(alice->prints(R"("event":"profile","changed":true,"status":200)"));
  alice->type("fetch-profile\n");
  ASSERT_TRUE(alice->prints(R"("event":"profile","changed":false,"status":304)"));

  std::string stricter = sample;
  const std::string permission = "<allow-emergency-private-call>";
  stricter.replace(stricter.find(permission + "true") + permission.size(), 4, "false");
  ask({"import", folder.write("alice.xml", stricter)});
  alice->type("fetch-profile\n");
  ASSERT_TRUE(alice->prints(R"("changed":true)", 2));
  alice->type("call bob emergency\n");
  EXPECT_TRUE(alice->prints("the user profile allows no emergency"));
}

TEST_F(RealXcap, CallsGoOnWhileTheProfileIsNotToBeHad) {
  open_with_xcap();
  const auto never_answers = net::Socket::listen_tcp(loopback_port(ports[4]));
  const auto bob = authorised("bob", {"--xcap-root", root(), "--xcap-document", "another"});
  EXPECT_TRUE(bob->prints("answered 404"));
  const auto alice = authorised("alice", {"--xcap-root", fmt::format("http://127.0.0.1:{}/x", ports[4])});
  alice->type("call bob\n");
  ASSERT_TRUE(alice->prints(R"("event":"connected")"));
  EXPECT_EQ(occurrences(alice->output(), "profile_unavailable"), 0U);
  EXPECT_TRUE(alice->prints("no answer in time"));
}

TEST_F(RealXcap, ClientSendsNoTokenInClearTextBeyondThisMachine) {
  open_with_xcap();
  // Not a loopback address by its spelling, though it would only reach this test's own listener.
  const auto alice = client("alice", {"--xcap-root", fmt::format("http://0.0.0.0:{}", ports[3])});
  EXPECT_TRUE(alice->exits_with(2));
  EXPECT_TRUE(holds(alice->output(), "--xcap-root: must begin with https://"));
}

}  // namespace
}  // namespace mcptt::test
