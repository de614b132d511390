// The program xmlsec1 plays the other vendor.
#include <fmt/core.h>

#include <cstdlib>

#include "stack/protection/xml_signature.hpp"
#include "tests/files/files.hpp"
#include "tests/stack/protection/samples.hpp"

namespace mcptt::protection {
namespace {

using namespace test;

const std::string signature_template = R"(<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0"
    xmlns:ds="http://www.w3.org/2000/09/xmldsig#" xmlns:unused="urn:unused">
  <ds:Signature>
    <ds:SignedInfo>
      <!-- two parts under one signature -->
      <ds:CanonicalizationMethod Algorithm='http://www.w3.org/2001/10/xml-exc-c14n#' />
      <ds:SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"/>
      <ds:Reference URI="cid:a@x">
        <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><ds:DigestValue/>
      </ds:Reference>
      <ds:Reference URI="cid:b@x">
        <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><ds:DigestValue/>
      </ds:Reference>
    </ds:SignedInfo>
    <ds:SignatureValue/>
  </ds:Signature>
</signatures>)";

class Xmlsec : public testing::Test {
 protected:
  // What it prints, or nothing when it fails.
  std::optional<std::string> run(const std::string& options, const std::string& xml) const {
    const auto command =
        fmt::format("xmlsec1 {} '{}' >'{}' 2>&1", options, folder.write("in.xml", xml), folder.path("out"));
    if (std::system(command.c_str()) != 0) return std::nullopt;
    return contents_of(folder.path("out"));
  }

  std::string fault_in_signature_from(const std::string& form) const {
    const std::vector<bodies::Part> parts{{"application/a+xml", "a@x", "<a/>"},
                                          {"application/b+xml", "b@x", "<b/>"}};
    const auto verified = verify_parts(parts, run("--sign" + mac_options, form).value(), {&keys, 1});
    return verified ? "" : verified.error().message;
  }

  TemporaryFolder folder;
  XmlKeys keys = sample_xml_keys();
  std::string cipher_options =
      fmt::format(" --aeskey:{} '{}'", keys.name, folder.write("aes", keys.confidentiality.view()));
  std::string mac_options = fmt::format(" --hmackey:{} '{}' --url-map:cid:a@x '{}' --url-map:cid:b@x '{}'",
                                        keys.name, folder.write("hmac", keys.integrity.view()),
                                        folder.write("a", "<a/>"), folder.write("b", "<b/>"));
};

TEST_F(Xmlsec, DecryptsOurElement) {
  const auto clear = run("--decrypt" + cipher_options, encrypt_xml(request_uri(bobs_uri), keys, "x")).value();
  EXPECT_EQ(between(clear, "type=\"Encrypted\">", "</mcptt-request-uri>"), bobs_uri);
}

TEST_F(Xmlsec, WeDecryptItsElement) {
  const auto options =
      fmt::format("--encrypt{} --xml-data '{}' --node-name urn:3gpp:ns:mcpttInfo:1.0:mcptt-request-uri",
                  cipher_options, folder.write("clear.xml", request_uri(bobs_uri, "Encrypted")));
  const auto form = fmt::format(R"(<e:EncryptedData xmlns:e="{0}" Type="{0}Content">
    <e:EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>
    <KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>{1}</KeyName></KeyInfo>
    <e:CipherData><e:CipherValue/></e:CipherData></e:EncryptedData>)",
                                "http://www.w3.org/2001/04/xmlenc#", keys.name);
  const auto sealed = run(options, form).value();
  EXPECT_EQ(sealed.find("bob@"), std::string::npos);
  EXPECT_EQ(in_clear(sealed), request_uri(bobs_uri));
}

TEST_F(Xmlsec, VerifiesOurSignature) {
  const auto verifies = [&](std::string_view content) {
    const bodies::OutgoingPart part{"application/a+xml", {}, content, "a@x"};
    return run("--verify" + mac_options, sign_parts({&part, 1}, keys)).has_value();
  };
  EXPECT_TRUE(verifies("<a/>"));
  EXPECT_FALSE(verifies("<other/>"));
}

TEST_F(Xmlsec, WeVerifyItsSignatureInEachCanonicalForm) {
  const std::string exclusive = "'http://www.w3.org/2001/10/xml-exc-c14n#' />";
  for (const char* method : {exclusive.c_str(), "'http://www.w3.org/TR/2001/REC-xml-c14n-20010315'/>",
                             "'http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments'/>",
                             "'http://www.w3.org/2001/10/xml-exc-c14n#WithComments'/>",
                             "'http://www.w3.org/2006/12/xml-c14n11'/>"})
    EXPECT_EQ(fault_in_signature_from(changed(signature_template, exclusive, method)), "") << method;
}

TEST_F(Xmlsec, WeRefuseItsWeakerSignatures) {
  EXPECT_EQ(fault_in_signature_from(
                changed(signature_template, "2001/04/xmldsig-more#hmac-sha256", "2000/09/xmldsig#hmac-sha1")),
            "a signature is not HMAC-SHA-256");
  EXPECT_EQ(
      fault_in_signature_from(changed(signature_template, "2001/04/xmlenc#sha256", "2000/09/xmldsig#sha1")),
      "a part does not match its signature");
  EXPECT_NE(fault_in_signature_from(
                changed(signature_template, "hmac-sha256\"/>",
                        "hmac-sha256\"><ds:HMACOutputLength>128</ds:HMACOutputLength></ds:SignatureMethod>")),
            "");
}

}  // namespace
}  // namespace mcptt::protection
