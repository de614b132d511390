// RFC 3261 7.3 and 20: the many ways to write the same header, and the one way that we do.
#include "stack/sip/header_grammar.hpp"
#include "stack/sip/mcptt_headers.hpp"

#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

using HeaderForm = Standalone;
using AssertedIdentity = BehindCore;
using Rewrites = std::vector<std::pair<std::string, std::string>>;

TEST_F(HeaderForm, EveryFormMakesTheSameCall) {
  const std::string plain =
      "Supported: path\r\nSupported: timer\r\nSession-Expires: 100;refresher=uac\r\nAnswer-Mode: Manual\r\n"
      "Record-Route: <sip:one;lr>\r\nRecord-Route: <sip:two;lr>\r\n";
  const std::vector<Rewrites> forms{
      {},
      {{"\nVia:", "\nv:"},
       {"\nFrom:", "\nf:"},
       {"\nTo:", "\nT:"},
       {"\nCall-ID:", "\ni:"},
       {"\nContact:", "\nm:"},
       {"\nSupported:", "\nk:"},
       {"\nSession-Expires:", "\nx:"},
       {"\nContent-Length:", "\nl:"},
       {"Content-Type: multi", "c: multi"}},
      {{"Via: ", "Via:\r\n "},
       {";branch", "\r\n\t;branch"},
       {";tag", "\r\n ; tag"},
       {" INVITE\r\n", "\r\n  INVITE\r\n"},
       {";refresher=", "\r\n ;refresher = "},
       {";boundary", ";\r\n boundary"}},
      {{"\r\nSupported: timer", " ,timer"}, {"\r\nRecord-Route: <sip:two", ",<sip:two"}},
      {{"Via:", "VIA :"},
       {"Call-ID:", "call-id\t:"},
       {"CSeq: ", "cseq:"},
       {";tag=", ";TAG="},
       {";branch", ";Branch"},
       {"Answer-Mode: Manual", "ANSWER-mode: mANUAL;require"},
       {"timer", "TIMER"},
       {"Record-Route", "record-route"},
       {"refresher=uac", "Refresher=UAC"},
       {"Content-Length", "content-LENGTH"}},
      {{"From: ", R"(From: "A, \"<b>\";tag=c" )"}, {"Contact: <", "Contact: Alice Smith <"}},
  };
  for (const auto& form : forms) {
    auto text = invite(alice, "bob", plain);
    for (const auto& [from, to] : form) text = replaced(text, from, to);
    SCOPED_TRACE(text);
    alice.send(text);
    const Sip& onward = bob.take("INVITE");
    EXPECT_EQ(onward.header("Answer-Mode"), "Manual");
    const Sip& callee_ok = bob.reply(onward, 200, {}, sdp_of(bob));
    const Sip& ok = alice.take("200 INVITE");
    EXPECT_EQ(ok.header("Session-Expires"), "100;refresher=uac");
    alice.acknowledge(ok);

    bob.send(bob.write_in_dialog(callee_ok, "BYE"));
    const Sip& bye = alice.take("BYE");
    EXPECT_EQ(bye.message.request_uri, "sip:peer@192.0.2.129:5060");
    EXPECT_EQ("call-" + std::string(bye.message.to.tag()), bye.header("Call-ID"));
    EXPECT_EQ(values(bye, "Route"), (Lines{"<sip:one;lr>", "<sip:two;lr>"}));
    alice.reply(bye, 200);
  }
}

TEST_F(HeaderForm, LargestExpiresIsReadAndALargerOneMeansTheSame) {
  for (const auto* expires : {"4294967295", "99999999999999999999999"})
    EXPECT_EQ(alice.ask(publish(alice, "alice", "urn:uuid:1", expires)).header("Expires"), "4294967295");
  network.advance(24h);
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).size(), 1U);
}

TEST_F(HeaderForm, ContentLengthMayBePaddedAndEndsTheBody) {
  for (Peer* peer : {&alice, &add_peer(Protocol::tcp)}) {
    const auto text = publish(*peer, "alice");
    const auto length = Sip(text, Protocol::udp, {}).header("Content-Length");
    EXPECT_EQ(peer->ask(with_header(text, "Content-Length", "   00" + length + " \t")).code(), "200");
  }
  EXPECT_EQ(bob.ask(bob.write("INVITE", psi, {}, info_part({})) + "<junk").code(), "404/142");
}

TEST_F(AssertedIdentity, SipAndTelMayComeInEitherOrderOnOneLineOrTwo) {
  auto& edge = add_peer();
  for (const std::string identities :
       {"<sip:alice@ims.example.org>, <tel:+15550100>",
        "\"Smith, A\" <tel:+15550100>,\"A\" <sip:alice@IMS.example.org;user=phone>",
        "tel:+15550100\r\nP-Asserted-Identity: sip:alice@ims.example.org",
        "<sip:alice@ims.example.org>\r\np-asserted-identity: <tel:+15550100>"}) {
    const auto header = "P-Asserted-Identity: " + identities + "\r\n";
    edge.usual_headers = header;
    EXPECT_EQ(edge.ask(publish(edge, "alice")).code(), "200");
    EXPECT_EQ(server.node().bindings().of(id_of("alice")).at(0)->identity.str(), "sip:alice@ims.example.org");
    edge.send(invite(edge, "bob"));
    const Sip& onward = core.take("INVITE");
    EXPECT_EQ(onward.body().info.value().calling_user_id, id_of("alice"));
    core.reply(onward, 486);
  }
}

TEST_F(HeaderForm, HeadersThatSofiaLeavesUntypedAreRead) {
  const auto parsed =
      sip::parse(alice.write("REFER", psi,
                             "answer-mode: Auto;require\r\nPriv-Answer-Mode:  manual\r\n"
                             "Resource-Priority: mcpttp.4 , wps.1\r\nResource-Priority: ets.0\r\n"
                             "Target-Dialog: id@host ;local-tag=a;remote-tag=b\r\nRefer-Sub: false;x\r\n"
                             "P-Served-User: <sip:bob@example.org>;sescase=term\r\n"));
  const sip::Message& message = parsed.message;
  EXPECT_FALSE(parsed.defect);
  EXPECT_EQ(sip::read_commencement(message).requested, AnswerMode::automatic);
  EXPECT_EQ(sip::read_commencement(message).privileged, AnswerMode::manual);
  EXPECT_EQ(message.tokens("Resource-Priority"),
            (std::vector<std::string_view>{"mcpttp.4", "wps.1", "ets.0"}));
  EXPECT_EQ(message.token("Target-Dialog"), "id@host");
  EXPECT_EQ(message.token("Refer-Sub"), "false");
  const auto served = sip::parse_name_address(message.header("P-Served-User").value()).value();
  EXPECT_EQ(served.uri, "sip:bob@example.org");
  EXPECT_EQ(served.parameters, "sescase=term");
}

TEST_F(HeaderForm, ResourcePriorityIsPassedOnAndAnUnknownAnswerModeIsIgnored) {
  alice.send(invite(alice, "bob",
                    "Resource-Priority: mcpttp.4\r\nResource-Priority: wps.1\r\nAnswer-Mode: Maybe\r\n"));
  const Sip& onward = bob.take("INVITE");
  EXPECT_EQ(onward.header("Resource-Priority"), "mcpttp.4, wps.1");
  EXPECT_EQ(onward.header("Answer-Mode"), "Auto");
}

TEST(Writer, RefusesALineEndInAnyValue) {
  const auto request = sip::parse("BYE sip:a SIP/2.0\r\nVia: SIP/2.0/UDP a\r\nTo: <sip:a>\r\n\r\n").message;
  for (const std::string bad : {"a\rb", "a\nb", "a\r\nEvil: 1"}) {
    sip::Draft draft;
    EXPECT_THROW(draft.add("Subject", bad), std::logic_error);
    EXPECT_THROW(draft.add(bad, "x"), std::logic_error);
    EXPECT_EQ(draft.size(), 0U);
    for (const auto& faulty :
         std::vector<sip::Request>{{.uri = bad},
                                   {.draft = sip::Draft().body({bad, "x"})},
                                   {.draft = sip::Draft().body({"text/plain", "x", bad})},
                                   {.draft = sip::Draft().body({"text/plain", "x", {}, bad})},
                                   {.route = {bad}},
                                   {.from = bad},
                                   {.to = bad},
                                   {.call_id = bad},
                                   {.draft = sip::Draft().contact({bad})}})
      EXPECT_THROW(sip::write_request(faulty, {}, "branch"), std::logic_error);
    EXPECT_THROW(sip::write_response(request, {}, 400, "tag", sip::Draft().phrase(bad)), std::logic_error);
    EXPECT_THROW(sip::write_response(request, {}, 400, bad, {}), std::logic_error);
  }
}

TEST(Writer, MakesQuotedTextHarmlessInARefusal) {
  sip::Draft draft;
  sip::add_refusal(draft, "agent", {.status = 400, .text = "a\"\r\nb\\"});
  EXPECT_EQ(draft.phrase(),
            "a'?"
            "?b?");
  EXPECT_THAT(sip::write_request({.draft = draft}, {}, "branch"), HasSubstr("Warning: 399 agent \"a'?"
                                                                            "?b?\"\r\n"));
}

}  // namespace
}  // namespace mcptt::test
