#include "stack/protection/ciphers.hpp"
#include "stack/protection/control_cipher.hpp"
#include "stack/protection/speech_cipher.hpp"
#include "stack/protection/xml_signature.hpp"
#include "stack/security/base64.hpp"
#include "tests/stack/keys/vectors.hpp"
#include "tests/stack/protection/samples.hpp"

namespace mcptt::protection {
namespace {

using namespace test;

TEST(KnownAnswers, StreamwidesMasterKey) {
  SKIP_WITHOUT_SHARED();
  const auto known = Vector::load("mikey-prf");
  const auto master =
      master_key({media::read32(known.octets("csb_id"), 0), known.secret("tgk"), known.octets("rand")},
                 static_cast<Stream>(known.number("cs_id")));
  EXPECT_EQ(master.key.view(), known.octets("master_key"));
  EXPECT_EQ(master.salt.view(), known.octets("master_salt"));
}

class DerivedCall : public testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT_SHARED(); }

  static Vector file() { return Vector::load("derived-private-call"); }
  static keys::SharedKey key_of_message(std::size_t index) {
    const auto message = file().list("messages").at(index);
    return {media::read32(message.octets("key_id"), 0), message.secret("key"), message.octets("rand")};
  }
  static keys::SharedKey pck() { return key_of_message(0); }
  static keys::SharedKey csk() { return key_of_message(1); }
  static Vector xml() { return file().part("xml"); }
  static XmlKeys alices_keys() { return xml_keys(csk(), xml().text("user")); }
};

TEST_F(DerivedCall, SpeechInBothDirections) {
  for (const auto talker : {media::Side::caller, media::Side::callee}) {
    const auto known = file().list("srtp").at(talker == media::Side::caller ? 0 : 1);
    EXPECT_EQ(SpeechCipher(pck(), talker).protect(known.octets("plain")), known.octets("protected"));
    EXPECT_EQ(SpeechCipher(pck(), media::other(talker)).unprotect(known.octets("protected")).value(),
              known.octets("plain"));
  }
}

TEST_F(DerivedCall, FloorControl) {
  const auto known = file().list("srtp").at(2);
  ControlCipher client(IndexRange::of_client());
  ControlCipher server(IndexRange::of_server(1));
  client.add(csk());
  client.use(csk().id);
  server.add(csk());
  EXPECT_EQ(client.protect(known.octets("plain")), known.octets("protected"));
  EXPECT_EQ(server.unprotect(known.octets("protected")).value(), known.octets("plain"));
}

TEST_F(DerivedCall, XmlKeys) {
  EXPECT_EQ(alices_keys().name, xml().text("key_name"));
  EXPECT_EQ(alices_keys().confidentiality.view(), xml().octets("confidentiality_key"));
  EXPECT_EQ(alices_keys().integrity.view(), xml().octets("integrity_key"));
}

TEST_F(DerivedCall, Element) {
  const auto known = xml().part("element");
  const auto iv = known.octets("iv");
  EXPECT_EQ(
      security::base64_encode(iv + gcm_seal(alices_keys().confidentiality, iv, {}, known.text("plaintext"))),
      known.text("cipher_value"));
  const auto data = "<EncryptedData><CipherData><CipherValue>" + known.text("cipher_value") +
                    "</CipherValue></CipherData></EncryptedData>";
  EXPECT_EQ(in_clear(request_uri(data, "Encrypted"), alices_keys()), request_uri(known.text("plaintext")));
}

TEST_F(DerivedCall, Uri) {
  const auto known = xml().part("uri");
  EXPECT_EQ(in_clear(list_holding(known.text("encrypted")), alices_keys()),
            list_holding(known.text("plaintext")));
}

TEST_F(DerivedCall, Signature) {
  const auto known = xml().part("signature");
  const auto body = known.text("body");
  const auto keys = alices_keys();
  const bodies::OutgoingPart sent{"application/a+xml", {}, body, "info@example.org"};
  EXPECT_EQ(sign_parts({&sent, 1}, keys), known.text("signatures_body"));
  const bodies::Part received{"application/a+xml", "info@example.org", body};
  EXPECT_TRUE(verify_parts({&received, 1}, known.text("signatures_body"), {&keys, 1}));
}

}  // namespace
}  // namespace mcptt::protection
