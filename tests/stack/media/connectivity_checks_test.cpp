#include <gtest/gtest.h>

#include <random>

#include "stack/media/stun.hpp"
#include "tests/stack/media/stun_by_hand.hpp"

namespace mcptt::media {
namespace {

using test::hex;

// RFC 5769 2.1 to 2.3
const std::string vector_password = "VOkJxbRl1RmTxUk/WvJxBt";
const std::string vector_request =
    hex("00010058 2112a442 b7e7a701 bc34d686 fa87dfae 80220010 5354554e 20746573 7420636c 69656e74"
        "00240004 6e0001ff 80290008 932ff9b1 51263b36 00060009 6576746a 3a683676 59202020"
        "00080014 9aeaa70c bfd8cb56 781ef2b5 b2d3f249 c1b571a2 80280004 e57a3bcf");
const std::string vector_software = hex("8022000b 74657374 20766563 746f7220");
const std::vector<std::pair<std::string, std::string>> vector_responses{
    {"192.0.2.1:32853", hex("0101003c 2112a442 b7e7a701 bc34d686 fa87dfae 8022000b 74657374 20766563 746f7220"
                            "00200008 0001a147 e112a643 00080014 2b91f599 fd9e90c3 8c7489f9 2af9ba53 "
                            "f06be7d7 80280004 c07d4c96")},
    {"[2001:db8:1234:5678:11:2233:4455:6677]:32853",
     hex("01010048 2112a442 b7e7a701 bc34d686 fa87dfae 8022000b 74657374 20766563 746f7220"
         "00200014 0002a147 0113a9fa a5d3f179 bc25f4b5 bed2b9d9"
         "00080014 a382954e 4be67bf1 1784c97c 8292c275 bfe3ed41 80280004 c8fb0b4c")}};

std::string with_length_mended(std::string message) {
  return message.replace(2, 2, test::two_octets(message.size() - 20));
}

std::string without_fingerprint(const std::string& message) {
  return with_length_mended(message.substr(0, message.size() - 8));
}

TEST(ConnectivityChecks, PublishedRequestIsReadAndItsSignatureHolds) {
  const auto check = read_connectivity_check(vector_request).value();
  EXPECT_EQ(check.fragment, "evtj");
  EXPECT_FALSE(check.nominates);
  EXPECT_TRUE(check.is_signed_with(vector_password));
  EXPECT_FALSE(check.is_signed_with(vector_password + "x"));
  EXPECT_FALSE(check.is_signed_with(""));
}

// The published responses also have SOFTWARE, so they vouch for the computation that ours is held against.
TEST(ConnectivityChecks, ResponseIsComputedLikeThePublishedOnes) {
  const auto check = read_connectivity_check(vector_request).value();
  for (const auto& [text, published] : vector_responses) {
    const Address source = Address::parse(text).value();
    EXPECT_EQ(test::signed_stun(0x0101, vector_software + test::xor_mapped_address(source), vector_password),
              published);
    EXPECT_EQ(answer_connectivity_check(check, source, vector_password),
              test::binding_success(source, vector_password));
    EXPECT_TRUE(is_stun(published));
    EXPECT_FALSE(read_connectivity_check(published));
  }
}

TEST(ConnectivityChecks, OnlyASignedNominationCounts) {
  EXPECT_TRUE(read_connectivity_check(test::binding_request("a:b", "secret", true)).value().nominates);
  const auto appended = with_length_mended(without_fingerprint(vector_request) + hex("00250000"));
  const auto check = read_connectivity_check(appended).value();
  EXPECT_TRUE(check.is_signed_with(vector_password));
  EXPECT_FALSE(check.nominates);
}

TEST(ConnectivityChecks, WrongFingerprintIsRefused) {
  std::string request = vector_request;
  ++request.back();
  EXPECT_FALSE(read_connectivity_check(request));
}

TEST(ConnectivityChecks, NoDamagedRequestPassesAsSigned) {
  const std::string sound = without_fingerprint(vector_request);
  std::mt19937 random(1);
  int understood = 0;
  for (int round = 0; round < 5000; ++round) {
    std::string request = sound;
    for (auto n = random() % 3; n > 0; --n) request[random() % request.size()] = static_cast<char>(random());
    if (random() % 3 == 0) request.resize(random() % request.size());
    if (request.size() >= 20) request = with_length_mended(request);
    const auto check = read_connectivity_check(request);
    if (!check) continue;
    ++understood;
    ASSERT_EQ(check->is_signed_with(vector_password), request == sound);
    ASSERT_TRUE(is_stun(answer_connectivity_check(*check, {}, vector_password)));
  }
  EXPECT_GT(understood, 1000);
}

}  // namespace
}  // namespace mcptt::media
