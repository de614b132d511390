#include <fmt/core.h>

#include "stack/keys/hex.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/kms/document.hpp"
#include "stack/kms/fetch.hpp"
#include "tests/stack/kms/lab_kms.hpp"

namespace mcptt::kms {
namespace {

class FetchingKeys : public test::LabKms {
 protected:
  auto fetch(std::string_view uri = alice) const { return fetch_key_ring(send, token_of(uri), uri, now); }

  // Why a fetch fails when `from` becomes `to` in every answer.
  std::string fault_with(const std::string& from, const std::string& to) {
    send = [&](const http::Request& request) {
      auto response = service.answer(request, now);
      if (const auto at = response.body.find(from); at != std::string::npos)
        response.body.replace(at, from.size(), to);
      return response;
    };
    const auto ring = fetch();
    return ring ? "" : ring.error().message;
  }

  Send send = [this](const http::Request& request) { return service.answer(request, now); };
};

TEST_F(FetchingKeys, AUserAndTheServerCanThenShareAKey) {
  constexpr std::string_view server = "sip:example.org";
  const auto sealed =
      seal_new_key(*fetch().value(), keys::Purpose::client_server, server, now, keys::Identities::hidden)
          .value();
  const auto opened =
      open_key(*fetch(server).value(), keys::Purpose::client_server, sealed.message, now, alice);
  EXPECT_EQ(opened.value().key.key.view(), sealed.key.key.view());
}

TEST_F(FetchingKeys, TheRingHasTheNextPeriodAndThePartners) {
  const auto ring = fetch().value();
  EXPECT_TRUE(ring->covered_until(now) == home.start_of(period + 2));
  EXPECT_FALSE(ring->covers(home.start_of(period) - 1s));
  EXPECT_EQ(ring->certificate_for("sip:dave@partner.example").encryption_key, partner.encryption_key);
}

TEST_F(FetchingKeys, APeriodThatHasJustEndedIsFetchedToo) {
  now = home.start_of(period) + 299s;
  EXPECT_TRUE(fetch().value()->covers(now - 300s));
}

TEST_F(FetchingKeys, TheKmsClockMayBeInAnotherPeriod) {
  now = home.start_of(period) + 10s;
  send = [this](const http::Request& request) { return service.answer(request, now - 20s); };
  EXPECT_TRUE(fetch().value()->covers(now));
}

TEST_F(FetchingKeys, AKmsMayOfferOnlyInitAndPlainKeyprov) {
  send = [this](const http::Request& request) {
    const bool known = request.target.ends_with("/init") || request.target.ends_with("/keyprov");
    return known ? service.answer(request, now) : http::Response{.status = 404, .body = "<html>"};
  };
  EXPECT_TRUE(fetch().value()->covered_until(now) == home.start_of(period + 1));
}

TEST_F(FetchingKeys, RefusalsAndSilenceAreExplained) {
  EXPECT_EQ(fetch_key_ring(send, token_of("sip:bob@example.org"), alice, now).error().message,
            "the KMS refused keyprov with 403: the token is for another identity");
  send = [this](const http::Request& request) -> Result<http::Response> {
    if (request.target.ends_with("/certcache")) return fail("timed out");
    return service.answer(request, now);
  };
  EXPECT_EQ(fetch().error().message, "timed out");
}

TEST_F(FetchingKeys, UnusableAnswersAreExplained) {
  const auto expect_fault = [this](const std::string& from, const std::string& to, std::string_view words) {
    const auto fault = fault_with(from, to);
    EXPECT_NE(fault.find(words), std::string::npos) << fault;
  };
  expect_fault("</KmsResponse>", "", "malformed XML");
  expect_fault("<UserIdFormat>2", "<UserIdFormat>1", "<UserIdFormat> is not 2");
  expect_fault("<UserIdFormat>", "<Revoked>true</Revoked><UserIdFormat>", "is revoked");
  expect_fault("<PubEncKey>04", "<PubEncKey>0x", "<PubEncKey> is not hexadecimal");
  expect_fault("<UserKeyPeriod>2592000", "<UserKeyPeriod>0", "period is zero");
  expect_fault("<KeyPeriodNo>", "<Revoked>1</Revoked><KeyPeriodNo>", "gave no keys");
  expect_fault("</UserDecryptKey>", "<EncryptedKey/></UserDecryptKey>", "transport key");
  expect_fault("</UserSigningKeySSK>", "00</UserSigningKeySSK>", "does not fit");
}

TEST_F(FetchingKeys, ABadPartnerCertificateIsLeftOut) {
  const auto cache = read_cert_cache(write_cert_cache({}, {{"broken", 1}, partner})).value();
  ASSERT_EQ(cache.size(), 1U);
  EXPECT_EQ(cache[0].domains, partner.domains);
}

TEST_F(FetchingKeys, AnotherVendorsSpellingIsRead) {
  const auto set = issuer.issue(alice, period);
  const auto hex = [](std::string_view octets) { return to_lower(keys::to_hex(octets).view()); };
  const auto xml = fmt::format(
      R"(<k:SignedKmsResponse xmlns:k="urn:3gpp:ns:mcsecKMSInterface:1.0"><k:KmsResponse><k:KmsMessage>
         <k:KmsKeyProv><k:KmsKeySet><k:KmsUri>kms.example.org</k:KmsUri><k:UserUri> {} </k:UserUri>
         <k:UserID>dZr5AMXQ==</k:UserID><k:KeyPeriodNo>{}</k:KeyPeriodNo><k:Revoked>false</k:Revoked>
         <k:UserDecryptKey>
           {}
         </k:UserDecryptKey><k:UserSigningKeySSK>{}</k:UserSigningKeySSK>
         <k:UserPubTokenPVT>{}</k:UserPubTokenPVT></k:KmsKeySet></k:KmsKeyProv>
         </k:KmsMessage></k:KmsResponse></k:SignedKmsResponse>)",
      alice, period, hex(set.decryption_key.view()), hex(set.signing_key.view()), hex(set.validation_token));
  const auto given = read_key_prov(xml).value().at(0);
  EXPECT_TRUE(keys::KeyRing::make(given.user_uri, home, {given.set}));
}

}  // namespace
}  // namespace mcptt::kms
