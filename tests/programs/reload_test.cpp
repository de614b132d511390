// SIGHUP, and what a supervisor is told.
#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <atomic>
#include <csignal>

#include "stack/http/listener.hpp"
#include "stack/net/loop_thread.hpp"
#include "tests/programs/site.hpp"
#include "tests/stack/security/identity_server.hpp"

namespace mcptt::test {
namespace {

class RealReload : public Site {
 protected:
  class Silence final : public Log {
    void write(Severity /*severity*/, const LogLine& /*line*/) override {}
  };

  testing::AssertionResult reloads() {
    server->signal(SIGHUP);
    return server->prints("event=settings_reloaded", ++reloads_);
  }

  std::string status_of(const std::string& url, std::string_view token) const {
    const auto curl = run({"curl", "-q", "-sS", "--noproxy", "*", "-m", "10", "-o", "got", "-w",
                           "%{http_code}", "--oauth2-bearer", std::string(token), url});
    curl->exit_status();
    return curl->output();
  }
  std::string admin_status(std::string_view token) const {
    return status_of("http://" + admin_address() + "/api/v1/calls", token);
  }

  std::string with_xcap() const { return fmt::format("xcap.listen = '127.0.0.1:{}'\n", ports[3]); }
  static std::string alices_claims() {
    return R"({"mcptt_id":"sip:alice@mcptt.example.org","exp":4000000000,"iss":"idms",)"
           R"("scope":"3gpp:mc:ptt_service 3gpp:mc:ptt_config_management_service"})";
  }
  // The status from XCAP, and whether a client logs on.
  std::string fate_of(const std::string& token) const {
    const auto xcap = status_of(
        fmt::format("http://127.0.0.1:{}/org.3gpp.mcptt.service-config/global/service-config.xml", ports[3]),
        token);
    const auto alice = client("alice", {"--token-file", folder.write("alice.token", token)});
    return xcap + (plays(alice, "wait authorised\n") ? " on" : " off");
  }

 private:
  std::size_t reloads_ = 0;
};

TEST_F(RealReload, ANewLimitAppliesAndTheRunningCallGoesOn) {
  open();
  const auto bob = authorised("bob");
  const auto alice = authorised("alice");
  const auto carol = authorised("carol");
  alice->type("call bob\n");
  ASSERT_TRUE(bob->prints("floor_taken"));

  write_settings("limits.calls = 1");
  ASSERT_TRUE(reloads());
  EXPECT_TRUE(server->prints("changed=limits.calls\n"));
  alice->type("call carol\n");
  EXPECT_TRUE(alice->prints(R"("status":500)"));
  EXPECT_FALSE(holds(bob->output_by_now(), "call_ended"));
  EXPECT_FALSE(holds(server->output(), "settings_need_restart"));
}

TEST_F(RealReload, WhatNeedsARestartIsNamedEachTimeAndStaysAsItWas) {
  open();
  host = "127.0.0.2";
  write_settings("calls.ring_limit = 9");
  ASSERT_TRUE(reloads());
  ASSERT_TRUE(reloads());
  EXPECT_EQ(occurrences(server->output(), "event=settings_need_restart keys=sip.listen,media.addresses\n"),
            2U);
  EXPECT_EQ(occurrences(server->output(), "changed=calls.ring_limit\n"), 1U);
  host = "127.0.0.1";
  authorised("bob");
}

TEST_F(RealReload, ABadFileLeavesEverySettingAndAGoodOneReplacesTheTokens) {
  open();
  const auto write = [&](const std::string& more) {
    write_settings("admin.read_token_file = 'read.token'\n" + more);
    folder.write("admin.token", "the-next-admin-token");
    folder.write("read.token", "the-first-read-token");
  };
  write("limits.calls = -1");
  server->signal(SIGHUP);
  ASSERT_TRUE(server->prints(R"(event=settings_not_reloaded reason="mcpttd.toml:11: limits.calls: )"));
  EXPECT_EQ(admin_status(admin_token), "200");
  EXPECT_EQ(admin_status("the-next-admin-token"), "401");

  write("");
  ASSERT_TRUE(reloads());
  EXPECT_EQ(admin_status(admin_token), "401");
  EXPECT_EQ(admin_status("the-next-admin-token"), "200");
  EXPECT_EQ(admin_status("the-first-read-token"), "200");
  EXPECT_FALSE(holds(server->output_by_now(), "the-next-admin-token"));
}

TEST_F(RealReload, TheLogFollowsItsLevel) {
  open();
  write_settings("log.level = 'warning'\nsip.dscp = 1");
  server->signal(SIGHUP);
  ASSERT_TRUE(server->prints("event=settings_need_restart"));
  ASSERT_TRUE(plays(client("alice"), "call dave\nwait call_failed\n"));
  write_settings();
  ASSERT_TRUE(reloads());
  EXPECT_FALSE(holds(server->output(), "event=call "));
  ASSERT_TRUE(plays(client("alice"), "call dave\nwait call_failed\n"));
  EXPECT_TRUE(server->prints("event=call "));
}

TEST_F(RealReload, SipAndXcapTakeANewSecretAndIssuer) {
  open(with_xcap());
  const auto old_token = hmac_token(std::string(secret), R"({"alg":"HS256"})", alices_claims());
  const auto new_token = hmac_token("the-next-secret", R"({"alg":"HS256"})", alices_claims());
  EXPECT_EQ(fate_of(old_token), "200 on");
  folder.write("token.secret", "the-next-secret");
  ASSERT_TRUE(reloads());
  EXPECT_EQ(fate_of(old_token), "401 off");
  EXPECT_EQ(fate_of(new_token), "200 on");

  write_settings(with_xcap() + "auth.issuer = 'another'");
  ASSERT_TRUE(reloads());
  EXPECT_EQ(fate_of(old_token), "401 off");
}

TEST_F(RealReload, PublishedKeysComeWithTheirUrlOutlastItsOutageAndGoWithIt) {
  const KeyPair key = KeyPair::p256();
  const auto token = key.token(R"({"alg":"ES256"})", alices_claims());
  Silence log;
  net::EventLoop loop(log);
  std::atomic<unsigned> status = 200;
  const auto listener =
      http::Listener::open(loop, loopback_port(ports[2]), [&](const auto&, const auto& respond) {
        respond({.status = status, .body = R"({"keys":[)" + key.jwk() + "]}"});
      });
  const net::LoopThread thread(loop, "idms");
  open(with_xcap());
  EXPECT_EQ(fate_of(token), "401 off");

  write_settings(with_xcap() + fmt::format("auth.jwks_url = 'http://127.0.0.1:{}/keys'", ports[2]));
  ASSERT_TRUE(reloads());
  ASSERT_TRUE(server->prints("event=token_keys_fetched"));
  EXPECT_EQ(fate_of(token), "200 on");

  status = 503;
  ASSERT_TRUE(reloads());
  ASSERT_TRUE(server->prints("event=token_keys_not_fetched"));
  EXPECT_EQ(fate_of(token), "200 on");

  write_settings(with_xcap());
  ASSERT_TRUE(reloads());
  EXPECT_EQ(fate_of(token), "401 off");
}

TEST_F(RealReload, ASupervisorHearsWhenItIsReadyAndHowLongItMayTakeToStop) {
  const int supervisor = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  sockaddr_un address{.sun_family = AF_UNIX};
  folder.path("notify").copy(address.sun_path, sizeof address.sun_path - 1);
  ASSERT_EQ(bind(supervisor, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  const timeval patience{.tv_sec = 30};
  setsockopt(supervisor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  const auto heard = [&] {
    std::array<char, 200> state{};
    recv(supervisor, state.data(), state.size() - 1, 0);
    return std::string(state.data());
  };

  write_settings();
  server = run({"env", "NOTIFY_SOCKET=" + folder.path("notify"), std::string(MCPTT_PROGRAMS) + "/mcpttd",
                "--config", "mcpttd.toml"});
  EXPECT_EQ(heard(), "READY=1");
  EXPECT_EQ(admin_status(admin_token), "200");
  write_settings("cluster.drain = 600");
  EXPECT_TRUE(reloads());
  server->signal(SIGTERM);
  EXPECT_EQ(heard(), "STOPPING=1\nEXTEND_TIMEOUT_USEC=630000000");
  EXPECT_TRUE(server->exits_with(0));
  close(supervisor);
}

}  // namespace
}  // namespace mcptt::test
