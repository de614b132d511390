// SIPp as a caller in a pre-established session. The test is its media plane.
#include <fmt/core.h>
#include <poll.h>

#include "stack/media/session_control.hpp"
#include "stack/security/token_issuer.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

// The parameter is whether the callee has a session too.
class SippSession : public Site, public testing::WithParamInterface<bool> {
 protected:
  Running start_caller() const {
    const auto token = security::issue_hs256(secret, *McpttId::parse("sip:alice@mcptt.example.org"),
                                             std::chrono::system_clock::now() + 1h);
    const auto scenarios = source_path("tests/programs/scenarios/");
    Arguments command{"sipp", "-sf", scenarios + "session_caller.xml", "-oocsf",
                      scenarios + "message_recipient.xml"};
    command.insert(command.end(), {"-m", "1", "-nostdin", "-t", "u1", "-max_socket", "100", "-key", "token",
                                   token, "-key", "control_port", std::to_string(control.local().port)});
    command.insert(command.end(),
                   {"-i", host, "-ci", host, "-mi", host, "-p", std::to_string(ports[2]), "-cp",
                    std::to_string(ports[3]), "-mp", std::to_string(ports[4]), sip_address()});
    return run(command);
  }

  // The first datagram at the control port; empty when none comes.
  std::string receive_control() {
    pollfd readable{.fd = control.descriptor(), .events = POLLIN};
    if (poll(&readable, 1, static_cast<int>(Process::patience / 1ms)) != 1) return {};
    std::string datagram(1500, '\0');
    socklen_t size = net::SocketAddress::capacity;
    const auto length =
        recvfrom(readable.fd, datagram.data(), datagram.size(), 0, servers_control.data(), &size);
    return datagram.substr(0, length < 0 ? 0 : static_cast<std::size_t>(length));
  }

  void send_to(net::SocketAddress peer, std::string_view datagram) const {
    EXPECT_GT(sendto(control.descriptor(), datagram.data(), datagram.size(), 0, peer.data(), peer.size()), 0);
  }

  void tell_caller(const std::string& text) const {
    send_to(net::SocketAddress(loopback_port(ports[2])),
            fmt::format("MESSAGE sip:alice@{0} SIP/2.0\r\nVia: SIP/2.0/UDP {1};branch=z9hG4bK-told\r\n"
                        "From: <sip:test@{0}>;tag=told\r\nTo: <sip:alice@{0}>\r\nCall-ID: told\r\n"
                        "CSeq: 1 MESSAGE\r\nContent-Type: text/plain\r\nContent-Length: {2}\r\n\r\n{3}",
                        host, control.local().to_string(), text.size(), text));
  }

  net::Socket control = net::Socket::bind_udp(loopback_port(ports[8])).value();
  net::SocketAddress servers_control;
};

TEST_P(SippSession, AReferWrittenFromTheClauseReachesOurClient) {
  using Type = media::SessionControlMessage::Type;
  open();
  const auto bob = authorised("bob", {"--sessions", GetParam() ? "1" : "0"});
  ASSERT_TRUE(!GetParam() || bob->prints("session_opened"));
  const auto alice = start_caller();

  const auto messages = media::read_session_control(receive_control());
  ASSERT_EQ(messages.size(), 1) << alice->exits_with(0, 1s).message();
  const auto& connect = messages.front();
  EXPECT_EQ(connect.type, Type::connect);
  EXPECT_TRUE(connect.wants_ack);
  EXPECT_EQ(connect.invited, McpttId::parse("sip:bob@mcptt.example.org"));
  EXPECT_EQ(connect.streams, (media::MediaStreams{.speech = 1, .control = 2}));
  send_to(servers_control, media::write_session_control(
                               {.type = Type::acknowledgement, .reason = media::ReasonCode::accepted}));
  ASSERT_TRUE(bob->prints(R"("event":"connected")"));
  tell_caller(connect.call);

  EXPECT_TRUE(alice->exits_with(0));
  EXPECT_TRUE(plays(bob, fmt::format("wait connected peer=alice floor_control=true pre_established={}\n"
                                     "wait call_ended by=remote\n",
                                     GetParam())));
  EXPECT_TRUE(server->prints("caller_pre_established=true"));
  EXPECT_TRUE(server->prints("ended_by=client"));
}

INSTANTIATE_TEST_SUITE_P(CalleeInASession, SippSession, testing::Bool());

}  // namespace
}  // namespace mcptt::test
