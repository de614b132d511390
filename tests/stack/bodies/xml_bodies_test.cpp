#include <cmath>
#include <random>

#include "stack/bodies/body.hpp"
#include "stack/bodies/resource_lists.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_writer.hpp"
#include "tests/files/files.hpp"
#include "tests/stack/bodies/schema.hpp"

namespace mcptt::bodies {
namespace {

// The text of <a><b>, or the error.
std::string text_in(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "a");
  return document ? std::string(document->root().child("b").text()) : document.error().describe();
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

TEST(Xml, EverySpellingGivesTheSameText) {
  for (const char* xml : {
           "<a><b>é &amp; z</b></a>",
           "<a xmlns='urn:x'><b>\r\n  é &amp; z\n</b></a>\r\n",
           "<p:a xmlns:p='urn:x'><q:b>&#233; &#x26; z</q:b></p:a>",
           "\xef\xbb\xbf<?xml version='1.0'?><!-- & --><a><c><b>no</b></c><b>é &amp; z</b></a>",
           "<a><b><![CDATA[é & z]]></b></a>",
           "<a><b>é<!-- one --> <!-- two --><![CDATA[&]]><?pi?> z</b></a>",
           "<?xml version='1.0' encoding='iso-8859-1'?><a><b>\xe9 &amp; z</b></a>",
       }) {
    EXPECT_EQ(text_in(xml), "é & z") << xml;
  }
}

TEST(Xml, DeclaredCodePageIsFollowed) {
  EXPECT_EQ(text_in("<?xml version='1.0' encoding='Windows-1252'?><a><b>\x80\xe9</b></a>"), "€é");
  EXPECT_EQ(text_in("<?xml version='1.0' encoding='windows-1251'?><a><b>\xe9</b></a>"), "й");
  EXPECT_EQ(text_in("<?xml version='1.0' encoding='ISO-8859-15'?><a><b>\xa4</b></a>"), "€");
  EXPECT_EQ(text_in("\xef\xbb\xbf<?xml version='1.0' encoding='windows-1252'?><a><b>é</b></a>"), "é");
  EXPECT_TRUE(text_in("<?xml version='1.0' encoding='windows-1252'?>\n<a>\x81</a>").starts_with("line 2: "));
}

TEST(Xml, Utf16IsReadInBothOrdersAndKeepsItsLines) {
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(text_in(utf16(u"\ufeff<a><b>é𝄞</b></a>", big_endian)), "é𝄞");
    EXPECT_EQ(text_in(utf16(u"<a><b>é</b></a>", big_endian)), "é");
    EXPECT_EQ(text_in(utf16(u"\ufeff<a>€€€€\u0a0a€€€€\n<b>\n</c>\n\n\n</a>", big_endian)),
              "line 3: malformed XML: start-end tags mismatch");
    EXPECT_FALSE(XmlDocument::parse(utf16(u"<a>\xd800</a>", big_endian), "a"));
    EXPECT_FALSE(XmlDocument::parse(utf16(u"<a/>", big_endian) + " ", "a"));
  }
}

TEST(Xml, FaultsAreRefusedWithTheirLine) {
  EXPECT_EQ(text_in("\n<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"), "line 2: a DTD is not allowed");
  EXPECT_EQ(text_in("<a/>\n<a/>"), "line 2: there is more than one root element");
  EXPECT_EQ(text_in("<a/>\n\nx"), "line 3: there is text outside the root element");
  EXPECT_EQ(text_in(""), "line 1: there is no root element");
  EXPECT_EQ(text_in("\n<z/>"), "line 2: the root element is not <a>");
  EXPECT_EQ(text_in("<a>\n<b c='1' c='2'/></a>"), "line 2: an attribute is repeated");
  EXPECT_FALSE(XmlDocument::parse("<a><!DOCTYPE a></a>", "a"));
  EXPECT_FALSE(XmlDocument::parse("<a><b>", "a"));
}

TEST(Xml, IllegalCharactersAreRefusedHoweverWritten) {
  for (const std::string& bad : std::initializer_list<std::string>{"\xff",
                                                                   "\xc3",
                                                                   "\x80",
                                                                   "\xc0\xaf",
                                                                   "\xed\xa0\x80",
                                                                   "\xef\xbf\xbf",
                                                                   "\xf4\x90\x80\x80",
                                                                   "\x01",
                                                                   {'\0'}}) {
    EXPECT_EQ(text_in("<a>\n" + bad + "</a>"),
              "line 2: a character is wrongly encoded, or not allowed in XML; save the document as UTF-8");
  }
  for (const std::string bad : {"&#0;", "&#x1b;", "&#xd800;", "&#4294967361;", "&#;", "&nbsp;", "&"}) {
    EXPECT_EQ(text_in("<a>\n<b>" + bad + "</b></a>"), "line 2: an ampersand starts no valid reference");
    EXPECT_EQ(text_in("<a b='" + bad + "'/>"), "line 1: an ampersand starts no valid reference");
  }
}

TEST(Xml, DepthIsLimited) {
  const auto nested = [](int depth) {
    std::string xml;
    for (int i = 0; i < 2 * depth; ++i) xml += i < depth ? "<a>" : "</a>";
    return xml;
  };
  EXPECT_EQ(text_in(nested(XmlDocument::deepest)), "");
  EXPECT_EQ(text_in(nested(XmlDocument::deepest + 1)), "line 1: elements are nested too deeply");
  EXPECT_EQ(text_in(nested(100000)), "line 1: elements are nested too deeply");
}

TEST(Xml, WrittenTextStaysText) {
  const std::string text = "</b><c d=\"'&amp;\r\n\t]]> é";
  const auto xml = XmlWriter().open("a").leaf("b", text, {{"v", text}}).close("a").finish();
  EXPECT_EQ(text_in(xml), text);
  EXPECT_EQ(XmlDocument::parse(xml, "a").value().root().child("b").attribute("v"), text);
  EXPECT_EQ(text_in(XmlWriter().open("a").leaf("b", "x\x01\xffy").close("a").finish()), "x\ufffd\ufffdy");
}

Result<McpttInfo> info_with(const std::string& params) {
  return read_mcptt_info(
      "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0' xmlns:x='urn:x' xmlns:y='urn:y'>\n"
      "<mcptt-Params>" +
      params + "</mcptt-Params></mcpttinfo>");
}

// What is written inside mcptt-Params.
std::string written_params(const McpttInfo& info) {
  const auto xml = write_mcptt_info(info);
  const auto start = xml.find("<mcptt-Params>") + 14;
  return xml.substr(start, xml.rfind("</mcptt-Params>") - start);
}

TEST(McpttInfo, EveryMemberSurvivesARoundTrip) {
  const McpttInfo info{
      .access_token = "a<b",
      .session_type = SessionType::first_to_answer,
      .request_uri = McpttId::parse("sip:r&d@example.org"),
      .calling_user_id = McpttId::parse("sip:ann@example.org"),
      .called_party_id = McpttId::parse("tel:+15550100"),
      .emergency = false,
      .alert = true,
      .imminent_peril = false,
      .originated_by = McpttId::parse("sip:cy@example.org"),
      .client_id = ClientId::parse("urn:uuid:1"),
      .request_type = "some-request",
      .release_reason = "not selected for call",
      .user_requested_priority = 7,
      .multiple_devices = true,
      .functional_alias = FunctionalAlias::parse("sip:medic@example.org"),
      .called_functional_alias = FunctionalAlias::parse("sip:driver@example.org"),
      .call_to_functional_alias = true,
      .call_transfer = false,
      .call_forwarding = true,
  };
  EXPECT_EQ(read_mcptt_info(write_mcptt_info(info)).value(), info);
  EXPECT_EQ(read_mcptt_info(write_mcptt_info({})).value(), McpttInfo{});
}

TEST(McpttInfo, AnyFormAndOrderIsWrittenAsTheSchemaHasIt) {
  const auto info = info_with(
      "<anyExt><call-transfer-ind><mcpttBoolean>1</mcpttBoolean></call-transfer-ind>"
      "<mcptt-called-party-id>sip:bob@EXAMPLE.org</mcptt-called-party-id></anyExt>"
      "<mcptt-client-id>urn:uuid:A</mcptt-client-id><mc-org>Fire</mc-org><emergency-ind> 0 </emergency-ind>"
      "<session-type type='Normal'>\n<mcpttString>private</mcpttString>\n</session-type>");
  EXPECT_EQ(written_params(info.value()),
            "<session-type>private</session-type>"
            "<mcptt-called-party-id "
            "type=\"Normal\"><mcpttURI>sip:bob@example.org</mcpttURI></mcptt-called-party-id>"
            "<emergency-ind type=\"Normal\"><mcpttBoolean>false</mcpttBoolean></emergency-ind>"
            "<mc-org>Fire</mc-org>"
            "<mcptt-client-id type=\"Normal\"><mcpttString>urn:uuid:a</mcpttString></mcptt-client-id>"
            "<anyExt><call-transfer-ind>true</call-transfer-ind></anyExt>");
  EXPECT_EQ(info_with("<session-type>chat</session-type>").value().session_type, SessionType::other);
}

TEST(McpttInfo, UnknownElementsKeepTheirPlaceAndNamespaces) {
  const auto info =
      info_with(
          "<anyExt><list><e "
          "y:k='&lt;'><n>1</n></e></list><w><call-transfer-ind>1</call-transfer-ind></w></anyExt>"
          "<x:note>a &amp; b</x:note><undeclared:note/>")
          .value();
  EXPECT_FALSE(info.call_transfer);
  EXPECT_EQ(written_params(info),
            "<x:note xmlns:x=\"urn:x\">a &amp; b</x:note><anyExt><list xmlns:y=\"urn:y\">"
            "<e y:k=\"&lt;\"><n>1</n></e></list></anyExt>");
  EXPECT_EQ(written_params(read_mcptt_info(write_mcptt_info(info)).value()), written_params(info));

  const auto prefixed = read_mcptt_info(
      "<m:mcpttinfo xmlns:m='urn:m' xmlns='urn:d'><m:anyExt><b/></m:anyExt><a/></m:mcpttinfo>");
  EXPECT_TRUE(
      write_mcptt_info(prefixed.value())
          .ends_with(
              "</mcptt-Params><a xmlns=\"urn:d\"></a><anyExt><b xmlns=\"urn:d\"></b></anyExt></mcpttinfo>"));
}

TEST(McpttInfo, KnownElementsAndKeysDoNotSlipThroughAsUnknown) {
  const std::string forged = "<mcptt-calling-user-id>sip:boss@example.org</mcptt-calling-user-id>";
  auto info =
      info_with("<mcptt-calling-user-id>sip:ann@example.org</mcptt-calling-user-id>" + forged + "<anyExt>" +
                forged + "<anyExt>" + forged + "</anyExt><MKFC-GKTPs>k</MKFC-GKTPs></anyExt>" +
                "<mcptt-Params>" + forged + "</mcptt-Params><call-transfer-ind>true</call-transfer-ind>" +
                "<x:MKFC-GKTPs>k</x:MKFC-GKTPs><x:box><mcptt-access-token>t</mcptt-access-token></x:box>" +
                "</mcptt-Params>" + forged + "<mcptt-Params>" + forged);
  EXPECT_EQ(info.value(), McpttInfo{.calling_user_id = McpttId::parse("sip:ann@example.org")});
}

TEST(McpttInfo, UnknownElementsCannotMultiplyADeclaration) {
  std::string xml =
      "<mcpttinfo xmlns:x='" + std::string(10000, 'u') + "'><x:a/><x:a/><x:a/><x:a/></mcpttinfo>";
  EXPECT_EQ(read_mcptt_info(xml).error().message, "the unknown elements are too many or too large");
}

TEST(McpttInfo, ABadValueIsNamedButNotQuoted) {
  const auto error = [](const std::string& params) { return info_with(params).error().describe(); };
  EXPECT_EQ(error("<mcptt-request-uri><mcpttURI>bob</mcpttURI></mcptt-request-uri>"),
            "line 2: <mcptt-request-uri> is not a sip: or tel: URI");
  EXPECT_EQ(error("\n<alert-ind><mcpttBoolean>yes</mcpttBoolean></alert-ind>"),
            "line 3: <alert-ind> is neither true nor false");
  EXPECT_EQ(error("<anyExt><user-requested-priority>-1</user-requested-priority></anyExt>"),
            "line 2: <user-requested-priority> is not a number");
  EXPECT_EQ(
      error(
          "<mcptt-access-token type='Encrypted'><EncryptedData>secret</EncryptedData></mcptt-access-token>"),
      "line 2: <mcptt-access-token> is encrypted, and there is no key for it");
}

TEST(ResourceLists, EntriesOfAllListsAreRead) {
  EXPECT_EQ(read_resource_lists(
                "<resource-lists><list><entry uri='sip:a?x=1&amp;y=2' cc:copyControl='to'/>"
                "<list><entry uri='b'/></list></list><list><entry uri='c'/></list></resource-lists>")
                .value(),
            (std::vector<std::string>{"sip:a?x=1&y=2", "b", "c"}));
  EXPECT_EQ(
      read_resource_lists("<resource-lists><list>\n<entry/></list></resource-lists>").error().describe(),
      "line 2: <entry> has no uri");
}

TEST(ResourceLists, WhatWeWriteIsValid) {
  SKIP_WITHOUT_SHARED();
  const test::TemporaryFolder folder;
  const auto path = folder.write("list.xml", write_resource_lists({"sip:r&d@example.org", "tel:+15550100"}));
  EXPECT_TRUE(test::fits_schema(path, "resource-lists.xsd"));
}

TEST(Location, CoordinatesAreCodedInThreeOctets) {
  const auto has = [](Coordinates position, const std::string& longitude, const std::string& latitude) {
    return report_location(position).value().document.find(
               ">" + longitude + "</threebytes></longitude><latitude type=\"Normal\"><threebytes>" +
               latitude + "<") != std::string::npos;
  };
  EXPECT_TRUE(has({45, 22.5}, "1048576", "4194304"));
  EXPECT_TRUE(has({-45, -22.5}, "15728640", "12582912"));
  EXPECT_TRUE(has({90, 180}, "8388608", "8388607"));
  EXPECT_FALSE(report_location({90.1, 0}));
  EXPECT_FALSE(report_location({0, std::nan("")}));
}

TEST(Location, AnyPositionIsReadBackWithinAStep) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(-1, 1);
  for (int i = 0; i < 200; ++i) {
    const Coordinates position{90 * share(random), 180 * share(random)};
    const auto report = report_location(position, ReportType::emergency).value();
    ASSERT_EQ(read_location(report.document).value(), report);
    EXPECT_NEAR(report.coordinates->latitude, position.latitude, 1.1e-5);
    EXPECT_NEAR(report.coordinates->longitude, position.longitude, 2.2e-5);
  }
}

TEST(Location, OnlyAReportCountsAndItNeedsNoCoordinates) {
  EXPECT_EQ(read_location("<location-info><Request/></location-info>").value(), std::nullopt);
  const std::string report =
      "<location-info><Report><CurrentLocation><CurrentCoordinate><longitude>16777216</longitude>"
      "<latitude>1</latitude></CurrentCoordinate></CurrentLocation></Report></location-info>";
  EXPECT_EQ(read_location(report).value(), Location{report});
}

TEST(PocSettings, RoundTripAndBadValues) {
  const PocSettings settings{
      {{"urn:uuid:1", AnswerMode::automatic, 255}, {"any \"text\"", AnswerMode::manual}, {}}};
  EXPECT_EQ(read_poc_settings(write_poc_settings(settings)).value(), settings);
  EXPECT_EQ(
      read_poc_settings("<poc-settings><entity><am-settings><answer-mode>never</answer-mode></am-settings>"
                        "</entity></poc-settings>")
          .error()
          .message,
      "<answer-mode> is neither automatic nor manual");
}

}  // namespace
}  // namespace mcptt::bodies
