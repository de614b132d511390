#include "stack/base/flow.hpp"
#include "stack/base/next_hops.hpp"

#include <gtest/gtest.h>

namespace mcptt {
namespace {

TEST(Addresses, ReadBackAsTheyAreWritten) {
  for (const auto* text : {"192.0.2.1:5060", "[2001:db8::1]:65535", "0.0.0.0:0"})
    EXPECT_EQ(Address::parse(text).value().to_string(), text);
  EXPECT_EQ(ListenAddress::parse("TCP:[::1]:5060").value().to_string(), "tcp:[::1]:5060");
  EXPECT_EQ(Host::parse("::ffff:192.0.2.1"), Host::parse("192.0.2.1"));
}

TEST(Addresses, NeedANumericHostAndAPort) {
  for (const auto* text : {"", "192.0.2.1", "192.0.2.1:", "192.0.2.1:65536", "192.0.2.1:-1", "192.0.2:1",
                           "example.org:1", "2001:db8::1:5060", "[192.0.2.1]:1"}) {
    EXPECT_FALSE(Address::parse(text)) << text;
  }
  EXPECT_FALSE(Host::parse(std::string_view("192.0.2.1\0x", 11)));
  EXPECT_FALSE(ListenAddress::parse("sctp:192.0.2.1:5060"));
}

TEST(Subnets, HoldTheHostsOfTheirPrefixAndFamily) {
  const auto holds = [](const char* subnet, const char* host) {
    return Subnet::parse(subnet).value().contains(Host::parse(host).value());
  };
  EXPECT_TRUE(holds("192.0.2.128/25", "192.0.2.255"));
  EXPECT_FALSE(holds("192.0.2.128/25", "192.0.2.127"));
  EXPECT_TRUE(holds("192.0.2.1", "192.0.2.1"));
  EXPECT_FALSE(holds("192.0.2.1", "192.0.2.0"));
  EXPECT_TRUE(holds("0.0.0.0/0", "203.0.113.9"));
  EXPECT_FALSE(holds("0.0.0.0/0", "2001:db8::1"));
  EXPECT_TRUE(holds("2001:db8::/33", "2001:db8:7fff::1"));
  EXPECT_FALSE(holds("2001:db8::/33", "2001:db8:8000::1"));
  for (const auto* text : {"192.0.2.0/33", "192.0.2.0/", "::/129", "example.org/8"})
    EXPECT_FALSE(Subnet::parse(text)) << text;
}

TEST(NextHops, ComeFromSipUrisWithANumericHost) {
  const auto hop = [](const char* address, std::optional<Protocol> protocol) {
    return NextHop{Address::parse(address).value(), protocol};
  };
  EXPECT_EQ(NextHop::parse("sip:192.0.2.1"), hop("192.0.2.1:5060", std::nullopt));
  EXPECT_EQ(NextHop::parse("SIP:a;b@192.0.2.1:5080;lr;Transport=TCP?x=y"),
            hop("192.0.2.1:5080", Protocol::tcp));
  EXPECT_EQ(NextHop::parse("sip:[2001:db8::1];transport=udp"), hop("[2001:db8::1]:5060", Protocol::udp));
  for (const auto* text : {"sips:192.0.2.1", "sips:a@192.0.2.1;transport=tcp", "sip:192.0.2.1;transport=TLS"})
    EXPECT_EQ(NextHop::parse(text), hop("192.0.2.1:5061", Protocol::tls)) << text;
  for (const auto* text : {"192.0.2.1", "sips:192.0.2.1;transport=udp", "sip:example.org", "sip:192.0.2.1:0",
                           "sip:192.0.2.1;transport=sctp"})
    EXPECT_FALSE(NextHop::parse(text)) << text;
}

TEST(NextHops, MayBeNames) {
  const auto plain = HopTarget::parse("sip:orig@SCSCF.Example.org.;lr").value();
  EXPECT_EQ(std::tuple(plain.name, plain.has_port, plain.hop.address.port),
            std::tuple("scscf.example.org", false, 5060));
  const auto secure = HopTarget::parse("sips:core:5071").value();
  EXPECT_EQ(std::tuple(secure.name, secure.has_port, secure.hop.address.port),
            std::tuple("core", true, 5071));
  EXPECT_EQ(secure.hop.protocol, Protocol::tls);
  EXPECT_EQ(HopTarget::parse("sip:[::1]").value().name, "");
  for (const auto* text :
       {"", "@", "sip:", "sip:.", "core.example", "tel:core", "sip:a..b", "sip:a b", "sip:192.0.2.256",
        "sip:core:0", "sip:core:x", "sip:core;transport=sctp", "sip:[core]"})
    EXPECT_FALSE(HopTarget::parse(text)) << text;
  EXPECT_FALSE(HopTarget::parse("sip:" + std::string(64, 'a') + ".example"));
}

}  // namespace
}  // namespace mcptt
