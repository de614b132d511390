// DSCP marks, on real sockets.
#include <gtest/gtest.h>
#include <poll.h>

#include <array>
#include <cstring>

#include "stack/net/event_loop.hpp"
#include "stack/net/socket.hpp"
#include "stack/sip/transport.hpp"
#include "tests/files/certificates.hpp"

namespace mcptt::test {
namespace {

class SipMarks : public testing::TestWithParam<const char*>, public Log, public sip::Transport::User {
 protected:
  void SetUp() override {
    if (!net::Socket::bind_udp({host, 0})) GTEST_SKIP() << "no such address on loopback";
  }
  void write(Severity /*severity*/, const LogLine& line) override { ADD_FAILURE() << line.text(); }
  void on_message(sip::Parsed /*parsed*/, const Flow& /*flow*/) override { loop.stop(); }
  void on_closed(const Flow& /*flow*/) override { loop.stop(); }

  // What the system puts on the segments of this process's connections from or to `listener`.
  std::vector<int> marks_of_streams(const Address& listener) const {
    std::vector<int> marks;
    for (int descriptor = 0; descriptor < 1024; ++descriptor) {
      net::SocketAddress local;
      net::SocketAddress remote;
      socklen_t size = net::SocketAddress::capacity;
      if (getpeername(descriptor, remote.data(), &size) != 0 || size > net::SocketAddress::capacity) continue;
      getsockname(descriptor, local.data(), &size);
      if (local.address() != listener && remote.address() != listener) continue;
      int octet = 0;
      size = sizeof octet;
      getsockopt(descriptor, level, v6 ? IPV6_TCLASS : IP_TOS, &octet, &size);
      marks.push_back(octet / 4);
    }
    return marks;
  }

  Host host = Host::parse(GetParam()).value();
  bool v6 = host.family() == Family::v6;
  int level = v6 ? int{IPPROTO_IPV6} : int{IPPROTO_IP};
  net::EventLoop loop{*this};
};

TEST_P(SipMarks, ADatagramArrivesWithIt) {
  sip::Transport transport(loop, {.dscp = 46}, *this);
  transport.listen({Protocol::udp, {host, 0}}).value();
  const auto receiver = net::Socket::bind_udp({host, 0}).value();
  receiver.set_option(level, v6 ? IPV6_RECVTCLASS : IP_RECVTOS, 1);
  transport.send(transport.open(receiver.local(), Protocol::udp).value(), "x");

  pollfd readable{receiver.descriptor(), POLLIN, 0};
  ASSERT_EQ(poll(&readable, 1, 10'000), 1);
  alignas(cmsghdr) std::array<char, 64> control{};
  msghdr message{.msg_control = control.data(), .msg_controllen = control.size()};
  ASSERT_GE(recvmsg(receiver.descriptor(), &message, 0), 0);
  ASSERT_GT(message.msg_controllen, 0U);
  const unsigned char* data = CMSG_DATA(CMSG_FIRSTHDR(&message));
  int octet = *data;
  if (v6) std::memcpy(&octet, data, sizeof octet);
  EXPECT_EQ(octet, 46 * 4);
}

TEST_P(SipMarks, BothEndsOfTcpAndTlsHaveIt) {
  const Authority authority;
  const auto files = authority.issue("own", std::string("IP:") + GetParam());
  sip::Transport transport(
      loop,
      {.tls = {.credentials = tls::Credentials::load(files.certificate, files.key).value(),
               .other_servers = tls::Trust::load(authority.ca_file()).value()},
       .dscp = 40},
      *this);
  for (const auto protocol : {Protocol::tcp, Protocol::tls}) {
    const Address listener = transport.listen({protocol, {host, 0}}).value();
    loop.post([&] {
      transport.send(transport.open(listener, protocol).value(), "OPTIONS sip:a SIP/2.0\r\nl: 0\r\n\r\n");
    });
    loop.run();
    EXPECT_EQ(marks_of_streams(listener), (std::vector{40, 40})) << to_string(protocol);
  }
}

INSTANTIATE_TEST_SUITE_P(Loopback, SipMarks, testing::Values("127.0.0.1", "::1"));

}  // namespace
}  // namespace mcptt::test
