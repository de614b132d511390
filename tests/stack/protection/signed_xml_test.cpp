#include "stack/protection/xml_signature.hpp"
#include "stack/security/base64.hpp"
#include "tests/stack/protection/samples.hpp"

namespace mcptt::protection {
namespace {

using namespace test;

class SignedXml : public testing::Test {
 protected:
  // Empty when they are right.
  std::string fault_in(std::string_view given) const {
    const auto verified = verify_parts(parts, given, std::vector{sample_xml_keys()});
    return verified ? "" : verified.error().message;
  }

  std::vector<bodies::Part> parts{{"application/a+xml", "a@x", "<a/>"},
                                  {"application/b+xml", "b@x", "<b/>"},
                                  {"application/sdp", "", "v=0"}};
  std::vector<bodies::OutgoingPart> sent{{"application/a+xml", {}, "<a/>", "a@x"},
                                         {"application/b+xml", {}, "<b/>", "b@x"}};
  std::string signatures = sign_parts(sent, sample_xml_keys());
  std::string wrong = "a signature is wrong, or under a key that is not this client's";
};

TEST_F(SignedXml, VerifiesOnlyUnderItsKey) {
  EXPECT_EQ(fault_in(signatures), "");
  EXPECT_EQ(fault_in(sign_parts(sent, sample_xml_keys(2))), wrong);
}

TEST_F(SignedXml, AnUnsignedPartIsRefusedEvenWithASignedOnesId) {
  for (const char* id : {"", "c@x", "a@x"}) {
    parts.push_back({"application/a+xml", id, "<c/>"});
    EXPECT_EQ(fault_in(signatures), "an XML part has no signature");
    parts.pop_back();
  }
  EXPECT_EQ(fault_in("<signatures/>"), "an XML part has no signature");
}

TEST_F(SignedXml, WhatTheCoreAddsNeedsNoSignature) {
  parts.push_back({"application/3gpp-ims+xml", "", "<ims-3gpp/>"});
  EXPECT_EQ(fault_in(signatures), "");
}

TEST_F(SignedXml, AMissingOrDamagedPartIsRefused) {
  for (const auto& copy : damaged_copies("<a/>")) {
    parts[0].content = copy;
    EXPECT_EQ(fault_in(signatures), "a part does not match its signature");
  }
  parts.erase(parts.begin());
  EXPECT_EQ(fault_in(signatures), "a signed part is missing");
}

TEST_F(SignedXml, ADamagedOrShortMacIsRefused) {
  const auto value = between(signatures, "<SignatureValue>", "<");
  for (const auto& copy : damaged_copies(security::base64_decode(value).value()))
    EXPECT_EQ(fault_in(changed(signatures, value, security::base64_encode(copy))), wrong);
}

TEST_F(SignedXml, EveryTruncationAndAnyDamageToWhatIsSignedIsRefused) {
  for (std::size_t size = 0; size < signatures.size(); ++size)
    EXPECT_NE(fault_in(signatures.substr(0, size)), "");
  const auto signed_info = between(signatures, "<SignedInfo>", "</SignedInfo>");
  for (const auto& copy : damaged_copies(signed_info))
    EXPECT_NE(fault_in(changed(signatures, signed_info, copy)), "") << copy;
}

TEST_F(SignedXml, AReferenceOutsideWhatIsSignedVouchesForNothing) {
  const auto only_first = sign_parts({sent.data(), 1}, sample_xml_keys());
  const auto second =
      between(sign_parts({&sent[1], 1}, sample_xml_keys()), "<Signature ", "<SignatureValue>");
  EXPECT_EQ(fault_in(changed(only_first, "</SignedInfo>", "</SignedInfo>" + second.substr(second.find('<')))),
            "an XML part has no signature");
}

TEST_F(SignedXml, ADtdAndDeepNestingAreRefused) {
  EXPECT_NE(fault_in("<!DOCTYPE signatures [<!ENTITY a 'b'>]>" + signatures), "");
  const auto nest = repeated("<a>", 200) + repeated("</a>", 200);
  EXPECT_NE(fault_in(changed(signatures, "</signatures>", nest + "</signatures>")), "");
}

}  // namespace
}  // namespace mcptt::protection
