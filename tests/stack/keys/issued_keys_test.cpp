#include <gtest/gtest.h>

#include <thread>

#include "stack/keys/sakke_multiples.hpp"
#include "tests/stack/keys/parties.hpp"

namespace mcptt::keys {
namespace {

using namespace test;

TEST(IssuedKeys, ARingTakesOnlyKeysThatFit) {
  const auto& kms = home_kms().certificate();
  const auto good = home_kms().issue(alice, 7);
  const auto other = home_kms().issue(bob, 7);
  const auto fits = [&](const KeySet& set) {
    return KeyRing::make(std::string(alice), kms, {set}).has_value();
  };
  const Secret of_order_two("\4" + std::string(256, '\0'));
  EXPECT_TRUE(fits(good));
  EXPECT_FALSE(fits({8, good.decryption_key, good.signing_key, good.validation_token}));
  EXPECT_FALSE(fits({7, other.decryption_key, good.signing_key, good.validation_token}));
  EXPECT_FALSE(fits({7, of_order_two, good.signing_key, good.validation_token}));
  EXPECT_FALSE(fits({7, Secret(), good.signing_key, good.validation_token}));
  EXPECT_FALSE(fits({7, good.decryption_key, other.signing_key, good.validation_token}));
  EXPECT_FALSE(fits({7, good.decryption_key, Secret(), good.validation_token}));
  EXPECT_FALSE(fits({7, good.decryption_key, good.signing_key, ""}));
}

TEST(IssuedKeys, ARingTakesOnlyUsableCertificates) {
  std::vector<KmsCertificate> broken(4, home_kms().certificate());
  broken[0].kms_uri.clear();
  broken[1].key_period = 0;
  broken[2].encryption_key.back() ^= 1;
  broken[3].authentication_key.back() ^= 1;
  for (const auto& certificate : broken) {
    EXPECT_FALSE(KeyRing::make(std::string(alice), certificate, {}));
    EXPECT_FALSE(KeyRing::make(std::string(alice), home_kms().certificate(), {}, {certificate}));
  }
}

TEST(IssuedKeys, PeriodsOfAnyLengthStayInRange) {
  const KmsCertificate offset{"kms", 100, 30};
  EXPECT_EQ(offset.period_at(offset.start_of(40'000'000)), 40'000'000U);
  EXPECT_EQ(offset.period_at(offset.start_of(40'000'000) - 1ns), 39'999'999U);
  const KmsCertificate endless{"kms", UINT64_MAX, UINT64_MAX};
  EXPECT_EQ(endless.period_at(noon), 0U);
  EXPECT_TRUE(endless.start_of(1) > noon);
}

TEST(IssuedKeys, MasterSecretsSurviveAsText) {
  const auto secrets = MasterSecrets::generate();
  const auto read = MasterSecrets::read(secrets.text().view()).value();
  EXPECT_EQ(read.sakke.view(), secrets.sakke.view());
  EXPECT_EQ(read.eccsi.view(), secrets.eccsi.view());
  EXPECT_NE(MasterSecrets::generate().sakke.view(), secrets.sakke.view());
}

TEST(IssuedKeys, BadMasterSecretsAreRefused) {
  EXPECT_EQ(MasterSecrets::read("sakke = 01\n").error().message, "the eccsi secret is missing");
  EXPECT_EQ(MasterSecrets::read("sakke = 01\r\n\r\neccsi = 0g").error().line, 3);
  EXPECT_EQ(MasterSecrets::read("sakke = 01\nsakke = 02").error().line, 2);
  EXPECT_EQ(MasterSecrets::read("z = 01").error().line, 1);
  EXPECT_FALSE(KeyIssuer::make({"kms"}, MasterSecrets::read("sakke = 00\neccsi = 01").value()));
  EXPECT_FALSE(KeyIssuer::make({"kms"}, {Secret("\1"), Secret(std::string(32, '\xff'))}));
}

TEST(Sakke, CombsAgreeWithTheLadderAtTheEndsOfTheRange) {
  const auto& curve = sakke::parameters().curve;
  const sakke::Multiples multiples(curve.encoded_base().view());
  Number last = curve.order().prime();
  BN_sub_word(last.get(), 1);
  for (const auto& factor : {Number::of(1), Number::of(2), Number::of(UINT32_MAX), last}) {
    EXPECT_TRUE(multiples.is_multiple(factor, curve.encode(curve.multiple_of_base(factor)).view()));
  }
  EXPECT_FALSE(multiples.is_multiple(last, curve.encoded_base().view()));  // the same x
  EXPECT_FALSE(multiples.is_multiple(Number(), curve.encoded_base().view()));
}

TEST(Sakke, OnlyWhatEncapsulatesAgainIsRecovered) {
  const auto& keys = *ring_of(bob).keys_at(noon);
  const auto good =
      sakke::encapsulate({ring_of(bob).home().encryption_key, keys.uid}, Secret::random(16)).value();
  const auto mask = good.substr(257);
  const auto& curve = sakke::parameters().curve;
  const auto of_order_two = "\4" + std::string(256, '\0');
  // This point has the same pairing, so only the last check can tell.
  const auto shifted = curve.encode(curve.sum(curve.decode(good.substr(0, 257)), curve.decode(of_order_two)));
  EXPECT_TRUE(keys.receiver.recover(good));
  EXPECT_FALSE(keys.receiver.recover(std::string(shifted.view()) + mask));
  EXPECT_FALSE(keys.receiver.recover(of_order_two + mask));
  EXPECT_FALSE(keys.receiver.recover(good.substr(1)));
  for (const std::size_t at : {0, 100, 256, 257, 272}) {
    auto altered = good;
    altered[at] ^= 2;
    EXPECT_FALSE(keys.receiver.recover(altered)) << at;
  }
}

TEST(Sakke, ThreadsMayShareAKeyFromItsFirstRecovery) {
  const auto ring = home_kms().ring_for(bob, noon);
  const auto& keys = *ring->keys_at(noon);
  const auto secret = Secret::random(16);
  const auto sent = sakke::encapsulate({ring->home().encryption_key, keys.uid}, secret).value();
  const auto recover = [&] { EXPECT_EQ(keys.receiver.recover(sent).value().view(), secret.view()); };
  const std::jthread other(recover);
  recover();
}

}  // namespace
}  // namespace mcptt::keys
