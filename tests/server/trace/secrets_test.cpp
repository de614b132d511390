// No token and no key is kept.
#include "server/trace/control_packets.hpp"
#include "server/trace/redaction.hpp"
#include "stack/media/rtcp_app.hpp"
#include "stack/sip/parser.hpp"
#include "tests/server/trace/tracing.hpp"

namespace mcptt::test {
namespace {

// The caller's sessions, and whether the hops have CSKs.
class RealSecrets : public Tracing, public testing::WithParamInterface<std::tuple<std::size_t, bool>> {
 protected:
  RealSecrets() {
    if (has_csks()) kms.protect_everything();
  }

  static bool has_csks() { return std::get<1>(GetParam()); }
  User& add_secure(const char* name) {
    User& user = add_traced_device(trusted(name), [&](client::Settings& settings) {
      by_udp(settings);
      settings.sessions = std::get<0>(GetParam());
      if (!has_csks()) settings.security = kms.speech_only(name);
    });
    user.log_on();
    return user;
  }

  // A piece from the middle of each, as the wire has it, so that a secret that is only cut short is found
  // too.
  std::set<std::string> secrets_on_the_wire() const {
    std::set<std::string> secrets;
    const auto add = [&](std::string_view secret) { secrets.emplace(secret.substr(secret.size() / 2, 16)); };
    for (const auto& packet : network.packets()) {
      if (const auto control = control_in(packet); control && !control->key_message.empty())
        add(control->key_message);
      if (is_media(packet)) continue;
      const std::string_view text = packet.bytes;
      for (const std::string_view sign :
           {"key-mgmt", "CipherValue>", "mcpttString>eyJ", "application/mikey"}) {
        const auto at = text.find(sign);
        if (at != std::string_view::npos) add(text.substr(at, sign == "CipherValue>" ? 40 : 200));
      }
    }
    return secrets;
  }
};

INSTANTIATE_TEST_SUITE_P(Calls, RealSecrets, testing::Combine(testing::Values(0, 1), testing::Bool()));

TEST_P(RealSecrets, AreInNoFormOfTheTrace) {
  auto& alice = add_secure("alice");
  auto& bob = add_secure("bob");
  call_talk_and_part(alice, bob);
  auto secrets = secrets_on_the_wire();
  EXPECT_GE(secrets.size(), 3U);
  for (User* user : {&alice, &bob}) {
    for (const auto piece : split(user->engine().settings().access_token, ".")) secrets.emplace(piece);
  }

  for (const auto* name : {"alice", "bob"}) {
    const auto path = user_path(name) + "/trace";
    const auto kept = all_of(name) + ask("GET", path + "?limit=1000").body + ask("GET", path + ".pcap").body;
    for (const auto& secret : secrets) EXPECT_THAT(kept, Not(HasSubstr(secret)));
    EXPECT_EQ(sip_of(name).front(), "> PUBLISH");
    EXPECT_THAT(entries_of(name).front()->bytes, HasSubstr(">[removed]</mcptt-access-token>"));
    EXPECT_THAT(kept, Not(HasSubstr("no header")));
    EXPECT_EQ(decisions_of(name).front(), "Log-on allowed");
    EXPECT_THAT(labels_of(name, TraceEntry::Kind::floor),
                IsSupersetOf({"Floor Granted", "Floor Taken", "Floor Release"}));
    for (const auto& entry : entries_of(name)) {
      if (entry->kind != TraceEntry::Kind::sip) continue;
      const auto parsed = sip::parse(entry->bytes);
      EXPECT_FALSE(parsed.defect) << entry->bytes;
      EXPECT_EQ(parsed.message.body.size(), entry->bytes.size() - sip::find_body(entry->bytes));
    }
  }
  if (std::get<0>(GetParam()) > 0) {
    EXPECT_THAT(ask("GET", user_path("bob") + "/trace").body, HasSubstr("Key: [removed]"));
  }
}

TEST_F(Tracing, LogOnWhoseKeyIsRefusedIsKeptWithoutIt) {
  kms.protect_everything();
  auto& alice = add_traced_device({"alice"}, [&](client::Settings& settings) {
    by_udp(settings);
    settings.identity = {};
    settings.security->keys = kms.source_for(uri_of("alice"), Issuer::impostor);
  });
  alice.log_on();
  EXPECT_EQ(sip_of("alice"), (Kinds{"> PUBLISH", "< 403 PUBLISH"}));
  EXPECT_THAT(all_of("alice"), HasSubstr("Decided by: the CSK's message"));
  EXPECT_THAT(all_of("alice"), HasSubstr("octets of application/mikey"));
}

std::string message_with(const std::string& headers, const Part& body = {}) {
  return fmt::format(
      "PUBLISH sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP 192.0.2.9;branch=z9hG4bK1\r\nFrom: <sip:a@b>;tag=1\r\n"
      "To: <sip:a@b>\r\nCall-ID: 1\r\nCSeq: 1 PUBLISH\r\n{}{}l: {}\r\n\r\n{}",
      headers, body.type.empty() ? "" : "c: " + body.type + "\r\n", body.content.size(), body.content);
}

// Gives what is kept.
std::string expect_hidden(const std::string& message) {
  EXPECT_THAT(message, HasSubstr("HUSH"));
  auto kept = server::redact_sip(message);
  EXPECT_THAT(kept, Not(HasSubstr("HUSH"))) << message;
  const auto parsed = sip::parse(kept);
  EXPECT_FALSE(parsed.defect) << kept;
  EXPECT_EQ(parsed.message.body.size(), kept.size() - sip::find_body(kept)) << kept;
  return kept;
}

const std::string token_like = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.HUSHHUSH";

TEST(Redaction, LeavesAHarmlessMessageAsItIs) {
  const auto message = message_with("Subject: who? me\r\nContact: \"a?\" <sip:a@b>;+g.3gpp.mcptt\r\n",
                                    multipart({sdp_part(sdp_text("192.0.2.9", 4000)),
                                               {"application/x+xml", "<a b=\"c\">\r\n d &amp; e</a>"}}));
  EXPECT_EQ(server::redact_sip(message), message);
}

TEST(Redaction, TakesHeaders) {
  for (const auto* header :
       {"Authorization: Digest response=\"HUSH\"", "proxy-authorization : Bearer\r\n HUSH",
        "WWW-Authenticate: Digest ck=\"HUSH\"", "Authentication-Info: HUSH", "Security-Client: HUSH",
        "X-Api-Key: HUSH", "Contact: <sip:dave:HUSH@b;pn-prid=HUSH;lr>;access_token=\"a;HUSH\";expires=9",
        "Identity: HUSH", "a line with HUSH", "Subject: a\rAuthorization: HUSH",
        "Refer-To: <sip:a@b?Authorization=HUSH>", "Refer-To: <sip:a@b?body=v%3D0%0D%0Ak%3DHUSH>"}) {
    expect_hidden(message_with(header + std::string("\r\n")));
  }
  EXPECT_THAT(expect_hidden(message_with("X-Note: (" + token_like + ")\r\n")),
              HasSubstr("X-Note: ([removed])"));
}

TEST(Redaction, TakesTheTokenHoweverItsXmlIsWritten) {
  for (const std::string& xml :
       Kinds{"<p:mcptt-access-token><p:mcpttString>HUSH</p:mcpttString></p:mcptt-access-token>",
             "<mcptt-access-token><![CDATA[</mcptt-access-token>HUSH]]></mcptt-access-token>",
             "<mcptt-access-token value='HUSH'/>", "<a password='HUSH'/>", "<!-- HUSH -->", "<?note HUSH?>",
             "<EncryptedData><CipherData><CipherValue>HUSH</CipherValue></CipherData></EncryptedData>",
             "<other>&#101;" + token_like.substr(1) + "</other>",
             "<entry uri='sip:HUSH;alg=128-aes-gcm@b'/>"}) {
    const auto kept =
        expect_hidden(message_with({}, info_part(xml + "<session-type>private</session-type>")));
    EXPECT_THAT(kept, HasSubstr("<session-type>private<"));
  }
  std::string wide = "\xff\xfe";
  for (const char c : std::string_view("<a><mcptt-access-token>HUSH</mcptt-access-token></a>"))
    (wide += c) += '\0';
  EXPECT_THAT(server::redact_sip(message_with({}, {"application/xml", wide})),
              testing::EndsWith("<a><mcptt-access-token>[removed]</mcptt-access-token></a>"));
}

TEST(Redaction, TakesKeysFromSdpAlsoInsideAListEntry) {
  for (const auto* line : {"a=key-mgmt:mikey HUSH", "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:HUSH",
                           "a=ice-pwd:HUSH", "a=ICE-PWD:HUSH", "k=clear:HUSH", "a=x\ra=crypto:HUSH"}) {
    const auto sdp = sdp_text("192.0.2.9", 4000) + line + "\r\n";
    EXPECT_THAT(expect_hidden(message_with({}, sdp_part(sdp))), HasSubstr("m=audio 4000"));
    const auto list =
        "<list><entry uri='sip:b@c?Answer-Mode=Auto&amp;body=" + percent_encode(sdp) + "'/></list>";
    const auto kept = expect_hidden(message_with({}, {"application/resource-lists+xml", list}));
    EXPECT_THAT(kept, HasSubstr("sip:b@c?Answer-Mode=Auto&amp;body=v%3D0"));
  }
}

TEST(Redaction, ReachesIntoAMessageInsideAMessage) {
  const auto inner = message_with("Authorization: Digest HUSH\r\n",
                                  multipart({info_part("<mcptt-access-token>HUSH</mcptt-access-token>"),
                                             {"application/mikey", "\1HUSH"}}));
  const Part outer{"multipart/mixed;boundary=out",
                   "HUSH\r\n--out\r\nContent-Type: message/sip\r\n\r\n" + inner + "\r\n--out--\r\nHUSH"};
  const auto message = sip::parse(expect_hidden(message_with({}, outer))).message;
  const auto kept = must(bodies::split_parts(message.content_type(), message.body)).at(0).content;
  const auto parsed = sip::parse(kept);
  EXPECT_FALSE(parsed.defect);
  EXPECT_EQ(parsed.message.body.size(), kept.size() - sip::find_body(kept));
  EXPECT_THAT(std::string(kept), HasSubstr("[removed] 5 octets of application/mikey"));
}

TEST(Redaction, TakesWholeWhatItCannotRead) {
  Part deep{"application/xml", "<a>HUSH</a>"};
  for (int level = 0; level < 50; ++level) deep = {"message/sip", message_with({}, deep)};
  for (const Part& body :
       std::vector<Part>{{"application/xml", "<a><b>HUSH</a>"},
                         {"application/xml", "<a/>HUSH"},
                         {"application/xml", std::string("<a/>\0HUSH", 9)},
                         {"application/xml", "<!DOCTYPE a [<!ENTITY t 'HUSH'>]><a>&t;</a>"},
                         {"application/sdp", "<a>HUSH</a>"},
                         {"application/octet-stream", "HUSH"},
                         {"multipart/mixed;boundary=absent", "HUSH"},
                         {"message/sip", "HUSH"},
                         {"application/xml", "<a uri='sip:a?body=%zzHUSH'/>"},
                         {"application/xml", "<a uri='sip:a?body=v=0&amp;HUSH=1'/>"},
                         deep}) {
    expect_hidden(message_with({}, body));
  }
  expect_hidden(message_with({}) + "HUSH");
}

TEST(Redaction, NoCutOrLostOctetOfAMessageBringsOutItsToken) {
  const auto whole = message_with({}, multipart({info_part("<mcptt-access-token>HUSH</mcptt-access-token>"),
                                                 sdp_part("v=0\r\n"),
                                                 {"application/mikey", "HUSH"}}));
  for (std::size_t at = 0; at < whole.size(); ++at) {
    EXPECT_THAT(server::redact_sip(whole.substr(0, at)), Not(HasSubstr("HUSH")));
    EXPECT_THAT(server::redact_sip(std::string(whole).erase(at, 1)), Not(HasSubstr("HUSH")));
  }
}

TEST(Redaction, TakesKeysAndUnknownFieldsFromControlPackets) {
  media::AppWriter connect({"MCPC"});
  connect.add(2, "a warning");
  connect.add(192, "HUSH");
  connect.add(77, "HUSH");
  const auto packets =
      server::control_packets_in(media::write_receiver_report(1, "HUSH") + std::move(connect).finish());
  ASSERT_EQ(packets.size(), 1U);
  EXPECT_THAT(packets.front().bytes, Not(HasSubstr("HUSH")));
  EXPECT_EQ(server::describe_control_packet(packets.front().bytes),
            "Connect\nSSRC: 0x00000000\nWarning: a warning\nKey: [removed]\n");
}

}  // namespace
}  // namespace mcptt::test
