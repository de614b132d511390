#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <random>

#include "stack/bodies/body.hpp"
#include "stack/bodies/media_type.hpp"
#include "tests/files/files.hpp"

namespace mcptt::bodies {
namespace {

// "type=content|" for each part, or the error.
std::string parts_of(std::string_view content_type, std::string_view body) {
  const auto parts = split_parts(content_type, body);
  if (!parts) return parts.error().message;
  std::string text;
  for (const auto& part : *parts) text.append(part.type).append("=").append(part.content).append("|");
  return text;
}

constexpr std::string_view mixed = "multipart/mixed;boundary=b";

TEST(Multipart, TheBoundaryMayBeWrittenInManyWays) {
  for (const auto& [parameters, boundary] : std::initializer_list<std::pair<std::string, std::string>>{
           {";boundary=\"b\"", "b"},
           {" ; BOUNDARY = b ; x=y", "b"},
           {";flag;x=\"a;boundary=no\";boundary=++", "++"},
           {";boundary=\"a b'(+_,-./:=?;)\"", "a b'(+_,-./:=?;)"},
           {";boundary=--=_b--", "--=_b--"}}) {
    EXPECT_EQ(parts_of("Multipart/Mixed" + parameters, fmt::format("--{0}\r\n\r\nx\r\n--{0}--", boundary)),
              "text/plain=x|")
        << parameters;
  }
}

TEST(Multipart, EveryLayoutGivesTheSameParts) {
  for (const char* body : {
           "--b\r\nContent-Type: a/x\r\n\r\none\r\n--b\r\nContent-Type: a/y\r\n\r\ntwo\r\n--b--\r\n",
           "preamble\r\n--b \t\r\nc: A/X;v=1\r\n\r\none\r\n--b\r\ncontent-type:\r\n "
           "a/y\r\n\r\ntwo\r\n--b--\r\nepilogue",
           "--b\r\nContent-Length: 3\r\nContent-Type: a/x\r\n\r\none\r\n--b\r\nContent-Type: "
           "a/y\r\nContent-Length: 99\r\n\r\ntwo",
           "\n--b\nContent-Type: a/x\n\none\n--b\nContent-Type: a/y\n\ntwo\n--b\n",
       }) {
    EXPECT_EQ(parts_of(mixed, body), "a/x=one|a/y=two|") << body;
  }
}

TEST(Multipart, BinaryContentIsLeftAsItIs) {
  using namespace std::string_literals;
  const auto binary = "\0\xff\r\n--bb\r\n--b--x\r\nx--b\r\n\r\0"s;
  EXPECT_EQ(parts_of(mixed, "--b\r\n\r\n" + binary + "\r\n--b--"), "text/plain=" + binary + "|");
  EXPECT_EQ(parts_of(mixed, "--b\n\n" + binary + "\n--b--"), "text/plain=" + binary + "|");
}

TEST(Multipart, PartsAreFoundByTypeAndPointIntoTheBody) {
  const std::string_view body =
      "--b\r\n\r\n--b\r\nContent-Type: application/vnd.3gpp.mcptt-info\r\nContent-ID: <i@d>\r\n\r\nx";
  const auto parts = split_parts(mixed, body).value();
  const auto* part = find_part(parts, media_type::mcptt_info);
  ASSERT_NE(part, nullptr);
  EXPECT_EQ(part->id, "i@d");
  EXPECT_EQ(part->content.data(), &body.back());
  EXPECT_EQ(find_part(parts, media_type::sdp), nullptr);
}

TEST(Multipart, FaultsAreNamed) {
  EXPECT_EQ(parts_of("multipart/mixed", "x"), "the multipart type names no boundary");
  EXPECT_EQ(parts_of(mixed, "--c\r\n\r\nx"), "the multipart body does not hold its boundary");
  EXPECT_EQ(parts_of(mixed, "--b\r\nContent-Type: a/x\r\nv=0\r\n--b--"),
            "part 1 has no empty line after its headers");
  std::string many;
  for (std::size_t i = 0; i < most_parts; ++i) many += "--b\r\n\r\nx\r\n";
  EXPECT_TRUE(split_parts(mixed, many));
  EXPECT_EQ(parts_of(mixed, many + "--b\r\n\r\nx"), "the body has more than 16 parts");
}

TEST(Multipart, TheWritersBoundaryIsInNoPart) {
  std::string content = "x";
  for (int round = 0; round < 3; ++round) {
    const auto written =
        join_parts(std::array<OutgoingPart, 2>{{{"a/x", "render", content}, {"a/y", {}, "y\r\n"}}});
    EXPECT_EQ(parts_of(written.content_type, written.bytes), "a/x=" + content + "|a/y=y\r\n|");
    EXPECT_NE(written.bytes.find("\r\nContent-Disposition: render\r\n"), std::string::npos);
    content = written.bytes;
  }
}

Body full_body() {
  Body body{
      .sdp = read_sdp("v=0\no=- 1 1 IN IP6 ::1\nc=IN IP6 ::1\nm=audio 4000 RTP/AVP 96\nb=AS:41\n"
                      "a=rtpmap:96 AMR-WB/16000\na=fmtp:96 octet-align=1\na=rtcp:9\na=ssrc:1 cname:a\n"
                      "m=application 4002 udp MCPTT\na=fmtp:MCPTT mc_priority=3;mc_granted")
                 .value(),
      .info = read_mcptt_info("<mcpttinfo xmlns:x='urn:x'><mcptt-Params><alert-ind>1</alert-ind>"
                              "<anyExt><x:a x:b='&amp;'><c>d</c></x:a></anyExt></mcptt-Params></mcpttinfo>")
                  .value(),
      .recipients = {"sip:bob@example.org"},
      .location = report_location({1, 2}).value(),
      .settings = PocSettings{{{"id", AnswerMode::manual, 1}}},
      .sip_messages = {"REGISTER sip:a SIP/2.0\r\n\r\n", "SIP/2.0 200 OK\r\n\r\n"}};
  return body;
}

TEST(Body, EveryPartSurvivesARoundTrip) {
  const auto written = write_body(full_body());
  EXPECT_EQ(read_body(written.content_type, written.bytes).value(), full_body());
}

TEST(Body, ASinglePartGoesBare) {
  const auto written = write_body({.recipients = {"sip:bob@example.org"}});
  EXPECT_EQ(written.content_type, media_type::resource_lists);
  EXPECT_EQ(written.disposition, "recipient-list");
  EXPECT_TRUE(written.bytes.starts_with("<?xml"));
  EXPECT_EQ(write_body({}).content_type + write_body({}).bytes, "");
}

TEST(Body, IsUnsupportedOnlyWhenNoPartIsKnown) {
  const std::string video = "--b\r\nContent-Type: application/vnd.3gpp.mcvideo-info+xml\r\n\r\n<<\r\n";
  EXPECT_EQ(read_body("", "").value(), Body{});
  EXPECT_EQ(read_body(media_type::sdp, "\r\n").value(), Body{});
  EXPECT_TRUE(read_body("text/plain", "hello").value().unsupported);
  EXPECT_TRUE(read_body(mixed, video).value().unsupported);
  EXPECT_EQ(
      read_body(mixed, video + "--b\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n<mcpttinfo/>")
          .value(),
      Body{.info = McpttInfo{}});
}

TEST(Body, TwoPartsOfOneTypeAreAmbiguous) {
  const std::string part = "--b\r\nContent-Type: application/poc-settings+xml\r\n\r\n<poc-settings/>\r\n";
  EXPECT_EQ(read_body(mixed, part + part).error().message,
            "application/poc-settings+xml: there is more than one such part");
}

void mutate(std::string& bytes, std::mt19937& random) {
  constexpr std::string_view syntax = "<>/=&;:\"' \t\r\n-#09am";
  const auto at = random() % bytes.size();
  switch (random() % 4) {
    case 0:
      bytes[at] = static_cast<char>(random());
      break;
    case 1:
      bytes.insert(at, 1, syntax[random() % syntax.size()]);
      break;
    case 2:
      bytes.erase(at, random() % 8);
      break;
    default:
      bytes.insert(at, bytes.substr(random() % bytes.size(), random() % 40));
  }
}

TEST(Body, DamagedInputIsRefusedInPlainWordsOrCanBePassedOn) {
  const auto whole = full_body();
  const std::array originals{write_body(whole), write_body({.sdp = whole.sdp}),
                             write_body({.info = whole.info})};
  std::mt19937 random(7);
  for (unsigned round = 0; round < 6000; ++round) {
    auto damaged = originals[round % originals.size()];
    for (auto count = 1 + random() % 3; count > 0; --count) mutate(damaged.bytes, random);
    if (const auto body = read_body(damaged.content_type, damaged.bytes)) {
      const auto again = write_body(*body);
      ASSERT_TRUE(read_body(again.content_type, again.bytes)) << damaged.bytes;
    } else {
      const auto& message = body.error().message;
      ASSERT_TRUE(std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; }))
          << message;
    }
  }
}

Result<Body> sample_body(const std::string& name) {
  const auto message = test::contents_of(test::shared_path("samples/" + name + ".sip"));
  const auto type = message.find("Content-Type:") + 13;
  return read_body(message.substr(type, message.find('\r', type) - type),
                   message.substr(message.find("\r\n\r\n") + 4));
}

TEST(SampleBodies, Authorisations) {
  SKIP_WITHOUT_SHARED();
  EXPECT_TRUE(
      sample_body("01-register-third-party-clearwater").value().sip_messages.at(0).starts_with("REGISTER "));
  EXPECT_EQ(sample_body("03-register-with-token").value().info,
            (McpttInfo{.access_token = "EXAMPLE.ACCESS.TOKEN",
                       .client_id = ClientId::parse("urn:uuid:00000000-0000-1000-8000-aabbccddeeff")}));
  EXPECT_EQ(sample_body("04-publish-poc-settings-auth-cims").value().settings,
            (PocSettings{{{"urn:uuid:00000000-0000-4000-8000-000000000001", AnswerMode::manual, 1}}}));
  EXPECT_EQ(sample_body("11-publish-functional-alias-vectorcore").value().info.value().request_uri,
            McpttId::parse("sip:driver@example.test"));
}

TEST(SampleBodies, Calls) {
  SKIP_WITHOUT_SHARED();
  const auto call = sample_body("05-invite-private-manual-cims").value();
  EXPECT_EQ(call.info.value().session_type, SessionType::private_call);
  EXPECT_EQ(call.recipients, std::vector<std::string>{"tel:+15550100002"});
  EXPECT_EQ(call.sdp.value().speech.value().formats, (std::vector<SpeechFormat>{{96, "octet-align=1"}}));
  EXPECT_EQ(call.sdp->control.value().priority, 5);

  const auto first_to_answer = sample_body("08-invite-first-to-answer-vectorcore").value();
  EXPECT_EQ(first_to_answer.recipients.size(), 2);
  EXPECT_FALSE(first_to_answer.sdp.value().speech);
  EXPECT_TRUE(first_to_answer.sdp->control.value().implicit_request);
  EXPECT_EQ(
      sample_body("09-invite-pre-established-vectorcore").value().sdp.value().control.value().address.port,
      49172);
}

TEST(SampleBodies, TheMalformedOnesAreRefused) {
  SKIP_WITHOUT_SHARED();
  EXPECT_EQ(sample_body("06-invite-private-nemergent-edited").error().describe(),
            "line 11: application/vnd.3gpp.mcptt-info+xml: there is text outside the root element");
  EXPECT_EQ(sample_body("07-200ok-private-nemergent-edited").error().describe(),
            "part 2 has no empty line after its headers");
}

}  // namespace
}  // namespace mcptt::bodies
