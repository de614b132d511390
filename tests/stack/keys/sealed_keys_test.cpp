#include <gtest/gtest.h>

#include <random>

#include "stack/keys/mikey.hpp"
#include "stack/keys/mikey_message.hpp"
#include "stack/keys/replay_guard.hpp"
#include "tests/stack/keys/parties.hpp"

namespace mcptt::keys {
namespace {

using namespace test;
using namespace std::string_literals;
using enum KeyFault::Kind;

constexpr auto both_forms = {Identities::clear, Identities::hidden};
constexpr std::optional<KeyFault::Kind> no_fault;

SealedKey pck(const KeyRing& from, std::string_view to, WallTime now = noon,
              Identities form = Identities::clear) {
  return seal_new_key(from, Purpose::private_call, to, now, form).value();
}

std::optional<KeyFault::Kind> fault_in(std::string_view message, const KeyRing& ring = ring_of(bob),
                                       WallTime now = noon, std::optional<std::string_view> from = {}) {
  const auto opened = open_key(ring, Purpose::private_call, message, now, from);
  return opened ? no_fault : opened.error().kind;
}

// With Alice's good signature, after `change` to the signed octets.
std::string resigned(const std::function<void(std::string&)>& change) {
  static const auto original = pck(ring_of(alice), bob).message;
  auto octets = original.substr(0, original.size() - eccsi::signature_size);
  change(octets);
  const auto& keys = *ring_of(alice).keys_at(noon);
  return octets + eccsi::sign({ring_of(alice).home().authentication_key, keys.uid}, keys.signing_key, octets,
                              eccsi::random_scalar())
                      .value();
}

TEST(SealedKeys, TheResponderGetsTheKeyAndLearnsWhoSentIt) {
  for (const auto form : both_forms) {
    const auto sealed = pck(ring_of(alice), bob, noon + 123456789ns, form);
    EXPECT_EQ(sealed.key.id >> 28U, 1U);
    EXPECT_EQ(sealed.message.find("alice") == std::string::npos, form == Identities::hidden);
    EXPECT_EQ(sealed.message.find(sealed.key.key.view()), std::string::npos);
    const auto opened = open_key(ring_of(bob), Purpose::private_call, sealed.message, noon, {}).value();
    EXPECT_EQ(opened.key.id, sealed.key.id);
    EXPECT_EQ(opened.key.key.view(), sealed.key.key.view());
    EXPECT_EQ(opened.key.rand, sealed.key.rand);
    EXPECT_TRUE(opened.made_at == noon + 123456789ns);
    EXPECT_TRUE(opened.initiator.is("SIP:alice@Example.ORG"));
    EXPECT_FALSE(opened.initiator.is(carol));
  }
}

TEST(SealedKeys, WrongPartiesAndPurposesAreRefused) {
  for (const auto form : both_forms) {
    const auto message = pck(ring_of(alice), bob, noon, form).message;
    EXPECT_EQ(fault_in(message, ring_of(alice)), wrong_party);
    EXPECT_EQ(fault_in(message, ring_of(bob), noon, carol), wrong_party);
    EXPECT_EQ(open_key(ring_of(bob), Purpose::client_server, message, noon, alice).error().kind, malformed);
  }
}

TEST(SealedKeys, UrisAreComparedCanonicallyButHashedAsWritten) {
  EXPECT_EQ(fault_in(pck(ring_of("sip:alice@EXAMPLE.org"), bob).message, ring_of(bob), noon, alice),
            no_fault);
  EXPECT_EQ(fault_in(pck(ring_of(alice), "sip:bob@EXAMPLE.org").message), no_keys);
}

TEST(SealedKeys, SealingNeedsKeysAndAName) {
  const auto seals = [](std::string_view to, WallTime now) {
    return seal_new_key(ring_of(alice), Purpose::private_call, to, now, Identities::clear).has_value();
  };
  EXPECT_FALSE(seals(bob, noon + 24h * 31));
  EXPECT_FALSE(seals("", noon));
  EXPECT_FALSE(seals(std::string(70'000, 'b'), noon));
}

TEST(SealedKeys, AMessageIsFreshOnlyWithinTheSkew) {
  const auto message = pck(ring_of(alice), bob).message;
  for (const auto skew : {most_clock_skew, -most_clock_skew}) {
    EXPECT_EQ(fault_in(message, ring_of(bob), noon + skew), no_fault);
    EXPECT_EQ(fault_in(message, ring_of(bob), noon + skew + skew / 300), stale);
  }
}

TEST(SealedKeys, EveryAlteredOctetIsNoticed) {
  std::mt19937 random(6);
  for (const auto form : both_forms) {
    const auto message = pck(ring_of(alice), bob, noon, form).message;
    for (std::size_t at = 0; at < message.size(); ++at) {
      auto altered = message;
      altered[at] = static_cast<char>(altered[at] ^ (1 + random() % 255));
      EXPECT_NE(fault_in(altered), no_fault) << at;
    }
  }
}

TEST(SealedKeys, EveryOtherLengthIsMalformed) {
  const auto message = pck(ring_of(alice), bob).message;
  for (std::size_t size = 0; size < message.size(); ++size) {
    EXPECT_EQ(fault_in(message.substr(0, size)), malformed) << size;
    EXPECT_EQ(key_id_in(message.substr(0, size)).has_value(), size >= 8);
  }
  EXPECT_EQ(fault_in(message + '\0'), malformed);
}

TEST(SealedKeys, AGoodSignatureDoesNotSaveABadEncapsulation) {
  EXPECT_EQ(fault_in(resigned([](std::string& octets) { octets[octets.size() - 3] ^= 1; })), forged);
}

TEST(SealedKeys, NobodyCanSignForAnother) {
  EXPECT_EQ(fault_in(resigned(
                [](std::string& octets) { octets.replace(octets.find(alice), alice.size(), carol); })),
            forged);
}

TEST(SealedKeys, EveryMapOfSessionsIsSkipped) {
  const auto with_map = [](const std::string& map) {
    return fault_in(resigned([&](std::string& octets) { octets.replace(8, 2, map); }));
  };
  EXPECT_EQ(with_map("\2\0"s + std::string(18, 'x')), no_fault);
  EXPECT_EQ(with_map("\2\2"s + "\0\0\x82pq\0\3abc\4wxyz"s + "\1\0\0\0\0\0"s), no_fault);
  EXPECT_EQ(with_map("\0\3"s), malformed);
}

TEST(SealedKeys, OptionalPayloadsMayComeFirstButNoneComesTwice) {
  // The last of `payloads` names the timestamp as the next.
  const auto with_first = [](char type, const std::string& payloads) {
    return fault_in(resigned([&](std::string& octets) { octets.insert(10, payloads)[2] = type; }));
  };
  EXPECT_EQ(with_first(21, "\x0a\7\0\2xy"s + "\5\0\0\0\3\0\1\6"s), no_fault);
  EXPECT_EQ(with_first(14, "\5\3\1\0\3kms"s), no_fault);
  EXPECT_EQ(with_first(14, "\5\1\1\0\x15"s + std::string(carol)), malformed);
  EXPECT_EQ(with_first(11, "\5\x10"s + std::string(16, 'r')), malformed);
  EXPECT_EQ(with_first(99, "\5\0\0\0"s), malformed);
  EXPECT_EQ(fault_in(resigned([](std::string& octets) { octets.erase(10, 10)[2] = 11; })), malformed);
}

TEST(SealedKeys, KeysAreThoseOfTheMessagesPeriod) {
  const auto& kms = home_kms().certificate();
  const auto turn = kms.start_of(kms.period_at(noon) + 1);
  const auto from = home_kms().ring_for(alice, turn);
  const auto to = home_kms().ring_for(bob, turn);
  const auto before = pck(*from, bob, turn - 1s, Identities::hidden).message;
  const auto after = pck(*from, bob, turn, Identities::hidden).message;
  EXPECT_EQ(fault_in(before, *to, turn + 100s, alice), no_fault);
  EXPECT_EQ(fault_in(after, *to, turn - 100s, alice), no_fault);
  EXPECT_EQ(fault_in(after, ring_of(bob), turn - 100s, alice), no_keys);
}

TEST(SealedKeys, NtpStartsAgainIn2036) {
  constexpr WallTime turn{2'085'978'496s};
  const auto from = home_kms().ring_for(alice, turn);
  const auto to = home_kms().ring_for(bob, turn);
  const auto after = pck(*from, bob, turn + 5s).message;
  EXPECT_EQ(read_mikey(after).value().content.timestamp >> 32U, 5U);
  EXPECT_EQ(fault_in(after, *to, turn - 5s), no_fault);
  EXPECT_EQ(fault_in(pck(*from, bob, turn - 5s).message, *to, turn + 5s), no_fault);
}

TEST(SealedKeys, AnotherKmsSpeaksOnlyForItsDomains) {
  constexpr std::string_view dave = "sip:dave@partner.example";
  const auto partner = new_kms({"kms.partner.example", 86'400, 7, {"Partner.example"}});
  const auto trusting = home_kms().ring_for(bob, noon, {partner.certificate()});
  const auto daves = partner.ring_for(dave, noon, {home_kms().certificate()});
  EXPECT_EQ(fault_in(pck(*trusting, dave).message, *daves, noon, bob), no_fault);

  auto listing = home_kms().certificate();
  listing.domains = {"example.org"};
  for (const auto form : both_forms) {
    const auto genuine = pck(*partner.ring_for(dave, noon, {listing}), bob, noon, form).message;
    EXPECT_EQ(fault_in(genuine, *trusting, noon, dave), no_fault);
    EXPECT_EQ(fault_in(genuine, ring_of(bob), noon, dave), no_keys);
    const auto posing = pck(*partner.ring_for(alice, noon, {listing}), bob, noon, form).message;
    EXPECT_EQ(fault_in(posing, *trusting, noon, alice), wrong_party);
    const auto unnamed = open_key(*trusting, Purpose::private_call, posing, noon, {});
    EXPECT_FALSE(unnamed && unnamed->initiator.is(alice));
  }
}

TEST(Replays, AKeyIsRememberedWhileItsMessageCouldBeFresh) {
  const SharedKey first{1, Secret("first")};
  const SharedKey same_id{1, Secret("second")};
  ReplayGuard guard;
  guard.note(first, noon);
  EXPECT_FALSE(guard.has_seen(same_id));
  guard.note(same_id, noon + 2 * most_clock_skew);
  EXPECT_TRUE(guard.has_seen(first));
  guard.note(same_id, noon + 2 * most_clock_skew + 1s);
  EXPECT_FALSE(guard.has_seen(first));
  EXPECT_EQ(guard.size(), 1U);
}

TEST(Replays, AMessageOpenedAgainIsKnown) {
  const auto message = pck(ring_of(alice), bob).message;
  const auto open = [&] {
    return open_key(ring_of(bob), Purpose::private_call, message, noon, alice).value().key;
  };
  ReplayGuard guard;
  guard.note(open(), noon);
  EXPECT_TRUE(guard.has_seen(open()));
  EXPECT_FALSE(guard.has_seen(pck(ring_of(alice), bob).key));
}

}  // namespace
}  // namespace mcptt::keys
