#include <fmt/core.h>

#include "stack/bodies/body.hpp"
#include "stack/bodies/media_type.hpp"
#include "stack/protection/ciphers.hpp"
#include "stack/security/base64.hpp"
#include "tests/stack/protection/samples.hpp"

namespace mcptt::protection {
namespace {

using namespace test;

std::string encrypted(std::string_view xml) { return encrypt_xml(xml, sample_xml_keys(), "hidden.example"); }

std::string cipher_octets(std::string_view plain) {
  const std::string iv(gcm_iv_size, 'i');
  return iv + gcm_seal(sample_xml_keys().confidentiality, iv, {}, plain);
}

// With nothing that is optional.
std::string barest(std::string_view octets) {
  return request_uri("<EncryptedData><CipherData><CipherValue>" + security::base64_encode(octets) +
                         "</CipherValue></CipherData></EncryptedData>",
                     "Encrypted");
}

Result<bodies::Body> read_info(std::string_view xml) {
  return bodies::read_body(bodies::media_type::mcptt_info, in_clear(xml));
}

TEST(EncryptedXml, HidesEachValueUnderANewIvAndComesBackWhole) {
  for (const auto& xml :
       {request_uri(bobs_uri), list_holding("sip:bob@example.org?Answer-Mode=Auto&amp;body=a%20b"),
        document(R"(<p:presence entity="sip:bob@x"><p:tuple id="bob"><functionalAlias )"
                 R"(functionalAliasID="sip:bob@y"/></p:tuple></p:presence>)")}) {
    const auto sealed = encrypted(xml);
    EXPECT_EQ(sealed.find("bob@"), std::string::npos) << sealed;
    EXPECT_NE(sealed, encrypted(xml));
    EXPECT_EQ(in_clear(sealed), xml);
  }
}

TEST(EncryptedXml, MayHavePrefixesIndentationAndWrappedBase64) {
  auto value = security::base64_encode(cipher_octets(bobs_uri));
  value.insert(64, "&#13;\n    ");
  const auto data = fmt::format(R"(
    <xenc:EncryptedData xmlns:xenc="http://www.w3.org/2001/04/xmlenc#">
      <xenc:EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>
      <ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:KeyName> {} </ds:KeyName></ds:KeyInfo>
      <xenc:CipherData><xenc:CipherValue>
        {}
      </xenc:CipherValue></xenc:CipherData>
    </xenc:EncryptedData>)",
                                sample_xml_keys().name, value);
  EXPECT_EQ(in_clear(request_uri(data, "Encrypted")), request_uri(bobs_uri));
}

TEST(EncryptedXml, ThePlaintextMayBeABareValue) {
  EXPECT_EQ(read_info(barest(cipher_octets("sip:bob@example.org"))).value().info->request_uri->str(),
            "sip:bob@example.org");
}

TEST(EncryptedXml, AUriMayBeEscapedAndHaveClearHeaders) {
  const auto uri = between(encrypted(list_holding("sip:bob@example.org")), "uri=\"", "\"");
  EXPECT_EQ(in_clear(list_holding(changed(uri, "==", "%3D%3d") + "?Priv-Answer-Mode=Auto")),
            list_holding("sip:bob@example.org?Priv-Answer-Mode=Auto"));
}

TEST(EncryptedXml, TheKeyIsChosenByName) {
  const std::vector both{sample_xml_keys(1), sample_xml_keys(2)};
  EXPECT_EQ(decrypt_xml(encrypted(request_uri(bobs_uri)), both).value().xml, request_uri(bobs_uri));
  EXPECT_EQ(in_clear(encrypted(request_uri(bobs_uri)), both[1]),
            "mcptt-request-uri is under a key that is not this client's");
}

TEST(EncryptedXml, AnotherAlgorithmIsRefused) {
  EXPECT_EQ(in_clear(changed(encrypted(request_uri(bobs_uri)), "aes128-gcm", "aes128-cbc")),
            "mcptt-request-uri is under another algorithm");
  EXPECT_EQ(in_clear(changed(encrypted(list_holding("sip:a@b")), "128-aes-gcm", "256-aes-gcm")),
            "entry is under another algorithm");
}

TEST(EncryptedXml, DamagedCiphertextIsRefused) {
  for (const auto& copy : damaged_copies(cipher_octets(bobs_uri)))
    EXPECT_EQ(in_clear(barest(copy)), "mcptt-request-uri is altered or cut short");
  const auto list = encrypted(list_holding("sip:bob@example.org"));
  for (const auto& value : {between(list, "\"sip:", ";"), between(list, ";iv=", ";")}) {
    for (const auto& copy : damaged_copies(security::base64_decode(value).value()))
      EXPECT_EQ(in_clear(changed(list, value, security::base64_encode(copy))),
                "entry is altered or cut short");
  }
}

TEST(EncryptedXml, ADamagedDocumentNeverNamesSomeoneElse) {
  for (const auto& copy : damaged_copies(encrypted(request_uri(bobs_uri)))) {
    const auto body = read_info(copy);
    if (!body || !body->info || !body->info->request_uri) continue;
    EXPECT_EQ(body->info->request_uri->str(), "sip:bob@example.org") << copy;
  }
}

TEST(EncryptedXml, APlaintextCannotLeaveItsElement) {
  EXPECT_EQ(in_clear(barest(cipher_octets("</mcptt-request-uri><emergency-ind>true</emergency-ind>"))),
            "mcptt-request-uri holds no XML");
}

TEST(EncryptedXml, ADtdAndDeepNestingAreStillRefused) {
  const auto sound = barest(cipher_octets(bobs_uri));
  const auto nest = repeated("<a>", 9000) + repeated("</a>", 9000);
  EXPECT_TRUE(read_info(sound));
  EXPECT_FALSE(read_info(changed(sound, "<mcpttinfo", "<!DOCTYPE mcpttinfo [<!ENTITY a 'b'>]><mcpttinfo")));
  EXPECT_FALSE(read_info(changed(sound, "</mcptt-Params>", nest + "</mcptt-Params>")));
  EXPECT_FALSE(read_info(changed(sound, "</CipherData>", nest + "</CipherData>")));
  EXPECT_FALSE(read_info(barest(cipher_octets(bobs_uri + nest))));
}

TEST(EncryptedXml, UsersTextStaysText) {
  for (const std::string text :
       {"a<b>&amp;\"'", "]]><!--", "<EncryptedData/>", "Zoë 警察", "a\tb\nc", "%41&#0;"}) {
    const auto written = bodies::write_body({.info = bodies::McpttInfo{.access_token = text}});
    EXPECT_EQ(read_info(encrypted(written.bytes)).value().info->access_token, text);
  }
}

TEST(EncryptedXml, AnIdentityInClearIsNamed) {
  const auto left = [](const std::string& xml) {
    return decrypt_xml(xml, std::vector{sample_xml_keys()}).value().left_in_clear;
  };
  EXPECT_EQ(left(request_uri(bobs_uri)), "mcptt-request-uri");
  EXPECT_EQ(left(list_holding("sip:a@b")), "entry");
  EXPECT_EQ(left(encrypted(request_uri(bobs_uri))), "");
}

}  // namespace
}  // namespace mcptt::protection
