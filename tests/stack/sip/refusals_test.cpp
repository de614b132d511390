// RFC 3261 8.2: the checks that come before any service, and messages that are malformed.
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

using RequestCheck = Standalone;
using Trust = BehindCore;

TEST_F(RequestCheck, OptionsTellsWhatTheServerTakes) {
  auto& stranger = add_peer();
  const Sip& answer = stranger.ask(stranger.write("OPTIONS", psi));
  EXPECT_EQ(answer.code(), "200");
  EXPECT_TRUE(answer.message.lists("Allow", "UPDATE"));
  EXPECT_TRUE(answer.message.lists("Accept", "application/sdp"));
  EXPECT_TRUE(answer.message.lists("Supported", "timer"));
  EXPECT_NE(answer.message.to.tag(), "");
}

TEST_F(RequestCheck, MethodThatIsNotServedGets405AndAnUnknownOne501) {
  // The server takes every method that it knows, so a plainer user agent stands in its place.
  struct : sip::Endpoint::User {
    void on_request(sip::IncomingRequest /*request*/) override {}
  } nobody;
  server.stop();
  sip::Endpoint plain(network.add_host(), {.agent = "plain"}, nobody);
  must(plain.transport().listen({Protocol::udp, address("192.0.2.1:5060")}));
  const Sip& answer = alice.ask(alice.write("PUBLISH", psi));
  EXPECT_EQ(answer.code(), "405");
  EXPECT_TRUE(answer.message.lists("Allow", "INVITE"));
  EXPECT_FALSE(answer.message.lists("Allow", "PUBLISH"));
  EXPECT_EQ(alice.ask(alice.write("invite", psi)).code(), "501");
}

TEST_F(RequestCheck, UnknownBodyTypeOrEncodingGets415) {
  const Sip& type = alice.ask(alice.write("INVITE", psi, {}, {"text/plain", "hello"}));
  EXPECT_EQ(type.code(), "415");
  EXPECT_TRUE(type.message.lists("Accept", "multipart/mixed"));
  const Sip& encoding = alice.ask(invite(alice, "bob", "Content-Encoding: gzip\r\n"));
  EXPECT_EQ(encoding.code(), "415");
  EXPECT_EQ(encoding.header("Accept-Encoding"), "identity");
}

TEST_F(RequestCheck, UnknownSchemeGets416) {
  EXPECT_EQ(alice.ask(alice.write("OPTIONS", "mailto:bob@example.org")).code(), "416");
}

TEST_F(RequestCheck, UnknownExtensionsGet420) {
  const Sip& answer = alice.ask(invite(alice, "bob", "Require: gruu, Timer\r\nRequire: precondition\r\n"));
  EXPECT_EQ(answer.code(), "420");
  EXPECT_EQ(answer.header("Unsupported"), "gruu, precondition");
}

TEST_F(RequestCheck, RequestForNoDialogOrTransactionGets481) {
  const auto call = connect(alice, bob, "bob");
  const auto in_dialog = [&](const char* method) { return alice.write_in_dialog(call.caller_ok, method); };
  for (const auto* method : {"BYE", "INVITE", "UPDATE"}) {
    EXPECT_EQ(alice.ask(with_header(in_dialog(method), "To", "<" + psi + ">;tag=x")).code(), "481");
    EXPECT_EQ(alice.ask(with_header(in_dialog(method), "From", "<sip:a@b>;tag=x")).code(), "481");
    EXPECT_EQ(alice.ask(with_header(in_dialog(method), "Call-ID", "x")).code(), "481");
  }
  EXPECT_EQ(alice.ask(alice.write("BYE", psi)).code(), "481");
  EXPECT_EQ(alice.ask(alice.write("CANCEL", psi)).code(), "481");
  EXPECT_EQ(status_after(alice, alice.write("ACK", psi)), "nothing");
  EXPECT_EQ(calls(), 1U);
}

TEST_F(RequestCheck, MaxForwardsGoesDownByOneAndAtZeroGets483) {
  alice.ask(with_header(invite(alice, "bob"), "Max-Forwards", "1"));
  EXPECT_EQ(bob.take("INVITE").header("Max-Forwards"), "0");
  EXPECT_EQ(alice.ask(with_header(invite(alice, "bob"), "Max-Forwards", "0")).code(), "483");
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(RequestCheck, RequestThatEndsHereNeedsNoHopsLeft) {
  const auto bye = alice.write_in_dialog(connect(alice, bob, "bob").caller_ok, "BYE");
  for (const auto& text : {bye, alice.write("OPTIONS", psi), publish(alice, "alice")})
    EXPECT_EQ(alice.ask(with_header(text, "Max-Forwards", "0")).code(), "200");
}

TEST_F(Trust, UntrustedSourceGets403AndCostsNoMemory) {
  for (const auto protocol : {Protocol::udp, Protocol::tcp}) {
    auto& stranger =
        add_peer(address(protocol == Protocol::udp ? "192.0.2.127:5060" : "[2001:db8::9]:5060"), protocol);
    EXPECT_EQ(stranger.ask(invite(stranger, "bob", alice.usual_headers)).code(), "403");
  }
  EXPECT_EQ(counters().untrusted, 2U);
  EXPECT_EQ(transactions(), 0U);
  EXPECT_EQ(core.take_all(), Kinds{});
}

TEST_F(RequestCheck, MalformedRequestGets400WithTheReason) {
  const auto good = invite(alice, "bob");
  const auto adding = [&](const std::string& line) { return invite(alice, "bob", line + "\r\n"); };
  const std::vector<std::pair<std::string, std::string>> cases{
      {replaced(good, "INVITE sip:", "INVITE  sip:"), "Bad Request Line"},
      {replaced(good, " SIP/2.0\r\n", "\r\n"), "Bad Request Line"},
      {adding("no colon"), "Bad Header Line"},
      {adding("Two Words: x"), "Bad Header Line"},
      {adding("Subject: a\rb"), "Control Character in a Header"},
      {adding(std::string("Subject: a\0b", 12)), "Control Character in a Header"},
      {without_header(good, "From"), "Missing From"},
      {without_header(good, "To"), "Missing To"},
      {without_header(good, "Call-ID"), "Missing Call-ID"},
      {without_header(good, "CSeq"), "Missing CSeq"},
      {without_header(good, "Content-Type"), "Missing Content-Type"},
      {adding("To: <sip:other@example.org>"), "More Than One To"},
      {with_header(good, "From", "\"unclosed <sip:a@b>"), "Bad From"},
      {with_header(good, "To", "<sip:a@b"), "Bad To"},
      {with_header(good, "CSeq", "4294967296 INVITE"), "Bad CSeq"},
      {with_header(good, "CSeq", "1 BYE"), "CSeq Names Another Method"},
      {with_header(good, "Contact", "<>"), "Bad Contact"},
      {adding("Record-Route: <sip:a;lr"), "Bad Record-Route"},
      {adding("P-Asserted-Identity: <"), "Bad P-Asserted-Identity"},
      {with_header(good, "Max-Forwards", "256"), "Bad Max-Forwards"},
      {adding("Expires: -1"), "Bad Expires"},
      {adding("Session-Expires: soon"), "Bad Session-Expires"},
      {with_header(good, "Content-Length", "ten"), "Bad Content-Length"},
      {adding("Content-Length: 1"), "Bad Content-Length"},
      {good.substr(0, good.size() - 1), "Body Shorter Than Content-Length"},
  };
  for (const auto& [text, reason] : cases) EXPECT_EQ(status_after(alice, text), "400 " + reason);
  EXPECT_EQ(counters().malformed_answered, cases.size());
  EXPECT_EQ(transactions(), 0U);

  EXPECT_EQ(status_after(alice, without_header(good, "Contact")), "400 Missing Contact");
  EXPECT_EQ(status_after(alice, replaced(good, " SIP/2.0\r\n", " SIP/3.0\r\n")).substr(0, 3), "505");
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(RequestCheck, MessageThatCannotBeAnsweredIsDroppedAndCounted) {
  const auto good = alice.write("OPTIONS", psi);
  const auto response = replaced(good, "OPTIONS " + psi + " SIP/2.0", "SIP/2.0 200 OK");
  const Lines cases{"\x80\x01 not SIP at all",
                    "GET / HTTP/1.1\r\nHost: example.org\r\n\r\n",
                    without_header(good, "Via"),
                    with_header(good, "Via", "SIP/2.0/UDP host:99999"),
                    without_header(alice.write("ACK", psi), "From"),
                    without_header(response, "CSeq"),
                    replaced(response, "200 OK", "99 Low")};
  for (const auto& text : cases) EXPECT_EQ(status_after(alice, text), "nothing") << text;
  EXPECT_EQ(counters().malformed_dropped, cases.size());
  EXPECT_EQ(status_after(alice, response), "nothing");
  EXPECT_EQ(counters().stray_responses, 1U);
}

TEST_F(RequestCheck, SizesAndCountsAreLimitedBeforeTheGrammarIsRead) {
  const auto repeated = [](const std::string& piece, int count) {
    std::string text;
    while (count-- > 0) text += piece;
    return text;
  };
  const auto status_with = [&](const std::string& headers) {
    return status_after(alice, alice.write("OPTIONS", psi, headers));
  };
  EXPECT_EQ(status_with(repeated("Y: z\r\n", 248)), "200 OK");
  EXPECT_EQ(status_with(repeated("Y: z\r\n", 249)), "400 Too Many Headers");
  EXPECT_EQ(status_with("Contact: " + repeated("<sip:a>,", 128) + "<sip:a>\r\n"), "200 OK");
  EXPECT_EQ(status_with("Contact: " + repeated("a,", 4000) + "a\r\n"), "400 Bad Contact");
  EXPECT_EQ(status_with("Contact: <sip:a>" + repeated(";p", 4000) + "\r\n"), "400 Bad Contact");
  EXPECT_EQ(status_with("Record-Route: <sip:" + std::string(9000, 'a') + ">\r\n"), "400 Bad Record-Route");
  EXPECT_EQ(status_after(alice, with_header(alice.write("OPTIONS", psi), "Content-Length", "65537")),
            "513 Message Too Large");
}

}  // namespace
}  // namespace mcptt::test
