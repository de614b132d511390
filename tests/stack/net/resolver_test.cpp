// The real resolver, against a name server on loopback that the test runs.
#include "stack/base/text.hpp"
#include "tests/stack/net/loop_fixture.hpp"

namespace mcptt::test {
namespace {

std::string two_octets(std::size_t value) {
  return {static_cast<char>(value >> 8U), static_cast<char>(value)};
}

std::string labels_of(std::string_view name) {
  std::string labels;
  for (const auto label : split(name, ".")) (labels += static_cast<char>(label.size())) += label;
  return labels + '\0';
}

// RFC 1035 4.1.3, for the name in the question.
std::string record(unsigned type, unsigned ttl, const std::string& data) {
  return "\xc0\x0c" + two_octets(type) + two_octets(1) + two_octets(0) + two_octets(ttl) +
         two_octets(data.size()) + data;
}

std::string address_record(const char* text, unsigned ttl) {
  const Host host = Host::parse(text).value();
  return record(host.family() == Family::v4 ? 1 : 28, ttl, {host.octets().begin(), host.octets().end()});
}

class RealResolver : public LoopFixture {
 protected:
  struct Reply {
    std::vector<std::string> answers;
    unsigned code = 0;
    std::string authority;
  };

  RealResolver() : LoopFixture(World::real) {}

  Address serve(std::string_view host = "127.0.0.1") {
    const auto answer = [this](const Address& from, std::string_view query) {
      ++queries;
      if (!silent) socket->send(from, response_to(query));
    };
    socket = loop.open_udp(any_port(host), answer, 0).value();
    resolver = loop.open_resolver({socket->local()});
    return socket->local();
  }

  Result<DnsAnswer> look_up(RecordType type) {
    std::optional<Result<DnsAnswer>> result;
    resolver->look_up("core.test", type, [&](Result<DnsAnswer> answer) { result = std::move(answer); });
    EXPECT_TRUE(run_until([&] { return result.has_value(); }));
    return result.value();
  }

  std::string response_to(std::string_view query) {
    question = query.substr(12);
    std::string response = std::string(query.substr(0, 2)) + two_octets(0x8180 + reply.code) + two_octets(1) +
                           two_octets(reply.answers.size()) + two_octets(reply.authority.empty() ? 0 : 1) +
                           two_octets(0) + question;
    for (const auto& one : reply.answers) response += one;
    return response + reply.authority;
  }

  Reply reply;
  bool silent = false;
  int queries = 0;
  std::string question;
  std::unique_ptr<UdpSocket> socket;
  std::unique_ptr<Resolver> resolver;
};

TEST_F(RealResolver, ReadsAddressesWithTheLeastTtlOnTheWay) {
  serve();
  reply = {{record(5, 20, labels_of("real.test")), address_record("192.0.2.7", 300),
            address_record("192.0.2.8", 300)}};
  const auto answer = look_up(RecordType::a).value();
  EXPECT_EQ(question, labels_of("core.test") + two_octets(1) + two_octets(1));
  EXPECT_EQ(answer.hosts, (std::vector{*Host::parse("192.0.2.7"), *Host::parse("192.0.2.8")}));
  EXPECT_EQ(answer.ttl, 20s);
}

TEST_F(RealResolver, AsksAServerByIpv6) {
  if (!loop.open_udp(any_port("::1"), {}, 0)) GTEST_SKIP() << "no IPv6 on loopback";
  serve("::1");
  reply = {{address_record("2001:db8::7", 300)}};
  EXPECT_EQ(look_up(RecordType::aaaa).value().hosts.at(0).to_string(), "2001:db8::7");
}

TEST_F(RealResolver, ReadsServices) {
  serve();
  reply = {{record(33, 90, two_octets(10) + two_octets(60) + two_octets(5070) + "\x03One\xc0\x0c"),
            record(33, 90, std::string(7, '\0'))}};
  const auto services = look_up(RecordType::srv).value().services;
  ASSERT_EQ(services.size(), 2U);
  EXPECT_EQ(std::tuple(services[0].priority, services[0].weight, services[0].port, services[0].target),
            std::tuple(10, 60, 5070, "one.core.test"));
  EXPECT_EQ(services[1].target, "");
}

TEST_F(RealResolver, ANameThatDoesNotExistIsAnAnswerWithTheTtlOfItsZone) {
  serve();
  reply = {.code = 3, .authority = record(6, 600, std::string(20, '\0') + two_octets(45))};
  const auto answer = look_up(RecordType::a).value();
  EXPECT_TRUE(answer.hosts.empty());
  EXPECT_EQ(answer.ttl, 45s);
}

TEST_F(RealResolver, AFailingServerOrAMalformedAnswerIsAnError) {
  serve();
  reply = {.code = 2};
  EXPECT_FALSE(look_up(RecordType::a));
  reply = {{record(1, 60, "abc")}};
  EXPECT_FALSE(look_up(RecordType::a));
  reply = {{record(33, 60, "123456\xc0\xff")}};
  EXPECT_FALSE(look_up(RecordType::srv));
  reply = {{address_record("192.0.2.7", 60).substr(0, 13)}};
  EXPECT_FALSE(look_up(RecordType::a));
}

TEST_F(RealResolver, ASilentServerHoldsUpNeitherTheLoopNorTheResolversEnd) {
  serve();
  silent = true;
  bool answered = false;
  const auto began = std::chrono::steady_clock::now();
  resolver->look_up("core.test", RecordType::a, [&](const Result<DnsAnswer>&) { answered = true; });
  ASSERT_TRUE(run_until([&] { return queries > 0; }));
  resolver.reset();
  let_events_pass();
  EXPECT_FALSE(answered);
  EXPECT_LT(std::chrono::steady_clock::now() - began, 4s);  // which the question lasts
}

}  // namespace
}  // namespace mcptt::test
