#include <openssl/evp.h>

#include "stack/keys/key_issuer.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/keys/ntp_time.hpp"
#include "stack/keys/sakke_pairing.hpp"
#include "stack/security/octets.hpp"
#include "tests/stack/keys/vectors.hpp"

namespace mcptt::keys {
namespace {

using test::Vector;

class KnownAnswers : public testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT_SHARED(); }
};

KmsCertificate periods_in(const Vector& kms) {
  return {kms.text("kms_uri"), kms.number("key_period"), kms.number("key_offset")};
}

std::shared_ptr<const KeyRing> ring_in(const Vector& file, const std::string& uri) {
  const auto kms = file.part("kms");
  auto certificate = periods_in(kms);
  certificate.encryption_key = kms.octets("Z");
  certificate.authentication_key = kms.octets("KPAK");
  for (const auto& user : file.list("users")) {
    if (user.text("uri") != uri) continue;
    EXPECT_EQ(certificate.uid_of(uri, kms.number("period_no")), user.octets("uid"));
    const KeySet set{kms.number("period_no"), user.secret("RSK"), user.secret("SSK"), user.octets("PVT")};
    return KeyRing::make(uri, certificate, {set}).value();
  }
  throw std::runtime_error("there is no such user");
}

std::string i_message_in(const Vector& message) {
  const auto text = message.text("i_message_base64");
  std::string octets(text.size(), '\0');
  EVP_DecodeBlock(security::writable_octets(octets), security::octets(text), static_cast<int>(text.size()));
  return octets.substr(0, message.number("length"));
}

WallTime time_in(const Vector& message) {
  return WallTime(std::chrono::seconds(message.number("ntp_seconds")) - from_1900_to_1970);
}

SharedKey key_in(const Vector& message) {
  return {static_cast<std::uint32_t>(std::stoul(message.text("key_id"), nullptr, 16)), message.secret("key"),
          message.octets("rand")};
}

void expect_messages_to_open(const Vector& file) {
  for (const auto& message : file.list("messages")) {
    const auto purpose = message.text("type") == "PCK" ? Purpose::private_call : Purpose::client_server;
    const auto opened = open_key(*ring_in(file, message.text("responder")), purpose, i_message_in(message),
                                 time_in(message) + 1s, message.text("initiator"));
    ASSERT_TRUE(opened) << opened.error().reason;
    const auto expected = key_in(message);
    EXPECT_EQ(opened->key.id, expected.id);
    EXPECT_EQ(opened->key.key.view(), expected.key.view());
    EXPECT_EQ(opened->key.rand, expected.rand);
    EXPECT_EQ(key_id_in(i_message_in(message)), expected.id);
    EXPECT_TRUE(opened->made_at == time_in(message));
    EXPECT_FALSE(opened->initiator.is(message.text("responder")));
  }
}

void expect_encapsulation(const std::string& kms_key, const Vector& known) {
  const auto id = known.octets("ID");
  EXPECT_EQ(sakke::encapsulate({kms_key, id}, known.secret("SSV")), known.octets("encapsulated_data"));
  const auto receiver = sakke::Receiver::make({kms_key, id}, known.secret("RSK"));
  ASSERT_TRUE(receiver);
  EXPECT_EQ(receiver->recover(known.octets("encapsulated_data")).value().view(), known.octets("SSV"));
}

void expect_signature(const Vector& keys, const Vector& known) {
  const auto kms_key = keys.octets("KPAK");
  const auto id = known.octets("ID");
  EXPECT_EQ(eccsi::sign({kms_key, id}, {keys.secret("SSK"), keys.octets("PVT")}, known.octets("M"),
                        known.secret("j")),
            known.octets("signature"));
  EXPECT_TRUE(eccsi::verify({kms_key, id}, known.octets("M"), known.octets("signature")));
}

TEST_F(KnownAnswers, ParametersAreThoseOfRfc6509) {
  const auto rfc = Vector::load("rfc6509-parameters");
  const auto& set = sakke::parameters();
  const auto base = "\4" + rfc.octets("Px") + rfc.octets("Py");
  EXPECT_EQ(set.field.prime().octets(128).view(), rfc.octets("p"));
  EXPECT_EQ(set.curve.order().prime().octets(128).view(), rfc.octets("q"));
  EXPECT_EQ(set.curve.encoded_base().view(), base);
  EXPECT_EQ(sakke::Pairing(base).with(base).octets(128).view(), rfc.octets("g"));
}

TEST_F(KnownAnswers, SakkeOfRfc6508) {
  const auto rfc = Vector::load("rfc6508-sakke");
  EXPECT_EQ(sakke::public_key(rfc.secret("z")), rfc.octets("Z"));
  EXPECT_EQ(sakke::issue(rfc.secret("z"), rfc.octets("ID")).view(), rfc.octets("RSK"));
  EXPECT_EQ(sakke::power_of_g(Number(rfc.octets("r"))).octets(128).view(), rfc.octets("g_pow_r"));
  expect_encapsulation(rfc.octets("Z"), rfc);
}

TEST_F(KnownAnswers, EccsiOfRfc6507) {
  const auto rfc = Vector::load("rfc6507-eccsi");
  EXPECT_EQ(eccsi::public_key(rfc.secret("KSAK")), rfc.octets("KPAK"));
  const auto key =
      eccsi::issue(rfc.secret("KSAK"), {rfc.octets("KPAK"), rfc.octets("ID")}, rfc.secret("v")).value();
  EXPECT_EQ(key.secret.view(), rfc.octets("SSK"));
  EXPECT_EQ(key.token, rfc.octets("PVT"));
  EXPECT_TRUE(eccsi::is_key_of({rfc.octets("KPAK"), rfc.octets("ID")}, key));
  expect_signature(rfc, rfc);
}

TEST_F(KnownAnswers, LeadingZerosAreKept) {
  const auto file = Vector::load("derived-private-call");
  for (const auto& known : file.list("leading_zero_sakke"))
    expect_encapsulation(file.part("kms").octets("Z"), known);
  for (const auto& known : file.list("leading_zero_eccsi"))
    expect_signature(Vector::load("rfc6507-eccsi"), known);
}

TEST_F(KnownAnswers, SignaturesOutOfRangeAreRefused) {
  const auto file = Vector::load("derived-private-call");
  for (const auto& known : file.list("eccsi_must_reject")) {
    EXPECT_FALSE(eccsi::verify({file.part("kms").octets("KPAK"), known.octets("ID")}, known.octets("M"),
                               known.octets("signature")))
        << known.text("case");
  }
}

TEST_F(KnownAnswers, Uids) {
  for (const auto& known : Vector::load("ts33180-uid").list("cases"))
    EXPECT_EQ(periods_in(known).uid_of(known.text("uri"), known.number("period_no")), known.octets("uid"));
}

TEST_F(KnownAnswers, MessagesOfStreamwideOpen) { expect_messages_to_open(Vector::load("mikey-streamwide")); }
TEST_F(KnownAnswers, MessageOfAleaOpens) { expect_messages_to_open(Vector::load("mikey-alea")); }
TEST_F(KnownAnswers, DerivedMessagesOpen) { expect_messages_to_open(Vector::load("derived-private-call")); }

TEST_F(KnownAnswers, MessagesAreBuiltOctetForOctet) {
  const auto file = Vector::load("derived-private-call");
  for (const auto& message : file.list("messages")) {
    const auto built =
        seal_key(*ring_in(file, message.text("initiator")), key_in(message), message.text("responder"),
                 time_in(message), Identities::clear, message.secret("j"));
    EXPECT_EQ(built.value(), i_message_in(message));
  }
}

TEST_F(KnownAnswers, TheIssuerGivesTheDerivedKeys) {
  const auto file = Vector::load("derived-private-call");
  const auto kms = file.part("kms");
  const auto issuer = KeyIssuer::make({kms.text("kms_uri")}, {kms.secret("z"), kms.secret("KSAK")}).value();
  EXPECT_EQ(issuer.certificate().encryption_key, kms.octets("Z"));
  EXPECT_EQ(issuer.certificate().authentication_key, kms.octets("KPAK"));
  for (const auto& user : file.list("users")) {
    EXPECT_EQ(issuer.issue(user.text("uri"), kms.number("period_no")).decryption_key.view(),
              user.octets("RSK"));
    const auto key =
        eccsi::issue(kms.secret("KSAK"), {kms.octets("KPAK"), user.octets("uid")}, user.secret("v"));
    EXPECT_EQ(key.value().secret.view(), user.octets("SSK"));
  }
}

}  // namespace
}  // namespace mcptt::keys
