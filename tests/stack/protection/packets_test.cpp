#include <srtp2/srtp.h>

#include "stack/protection/control_cipher.hpp"
#include "stack/protection/speech_cipher.hpp"
#include "stack/security/octets.hpp"
#include "tests/stack/protection/samples.hpp"

namespace mcptt::protection {
namespace {

using namespace test;

std::string rtp(std::size_t sequence) {
  std::string packet = "\x80\x61";
  media::append16(packet, sequence);
  return packet + "timeSSRCa frame of speech";
}

std::string rtcp(std::uint32_t ssrc = 7, std::size_t words = 2) {
  std::string packet = "\x80\xcc";
  media::append16(packet, words + 1);
  media::append32(packet, ssrc);
  return packet + repeated("MCPT", words);
}

std::uint32_t index_in(const std::string& srtcp) {
  return media::read32(srtcp, srtcp.size() - 8) & 0x7fffffffU;
}

class Speech : public testing::Test {
 protected:
  SpeechCipher caller{sample_key(1), media::Side::caller};
  SpeechCipher callee{sample_key(1), media::Side::callee};
};

TEST_F(Speech, GoesOnWhenTheSequenceNumberWraps) {
  for (std::size_t sequence = 65530; sequence < 65545; ++sequence)
    EXPECT_EQ(callee.unprotect(caller.protect(rtp(sequence)).value()).value(), rtp(sequence));
}

TEST_F(Speech, MayComeLateButOnlyOnce) {
  const auto oldest = caller.protect(rtp(1)).value();
  const auto late = caller.protect(rtp(990)).value();
  EXPECT_EQ(fate(callee.unprotect(caller.protect(rtp(1000)).value())), "taken");
  EXPECT_EQ(fate(callee.unprotect(late)), "taken");
  EXPECT_EQ(fate(callee.unprotect(late)), "replayed");
  EXPECT_EQ(fate(callee.unprotect(oldest)), "replayed");
}

TEST_F(Speech, NoSequenceNumberIsSealedTwice) {
  EXPECT_TRUE(caller.protect(rtp(1)));
  EXPECT_FALSE(caller.protect(rtp(1) + "other"));
}

TEST_F(Speech, OpensNeitherForItsTalkerNorUnderAnotherKey) {
  const auto packet = caller.protect(rtp(1)).value();
  EXPECT_EQ(fate(caller.unprotect(packet)), "unauthentic");
  EXPECT_EQ(fate(SpeechCipher(sample_key(2), media::Side::callee).unprotect(packet)), "unauthentic");
}

TEST_F(Speech, DamageIsRefusedAndLeavesNoTrace) {
  const auto packet = caller.protect(rtp(1)).value();
  for (const auto& copy : damaged_copies(packet)) EXPECT_EQ(fate(callee.unprotect(copy)), "unauthentic");
  EXPECT_EQ(fate(callee.unprotect(packet)), "taken");
}

TEST_F(Speech, AHeaderThatClaimsMoreThanThereIsIsRefused) {
  const auto packet = caller.protect(rtp(1) + std::string(60, '\0')).value();
  for (unsigned first = 0x81; first <= 0xbf; ++first) {
    for (std::size_t size = 8; size < packet.size(); size += 3) {
      auto copy = packet.substr(0, size) + packet.substr(packet.size() - 4);
      copy[0] = static_cast<char>(first);
      EXPECT_EQ(fate(callee.unprotect(copy)), "unauthentic");
    }
  }
}

// Another vendor's end of the hop.
class LibSrtp {
 public:
  explicit LibSrtp(srtp_ssrc_type_t direction, srtp_sec_serv_t services = sec_serv_conf_and_auth) {
    const SpeechCipher starts_the_library(sample_key(1), media::Side::caller);
    const auto master = master_key(sample_key(1), Stream::control);
    std::string key = std::string(master.key.view()).append(master.salt.view());
    key.resize(SRTP_MAX_KEY_LEN);
    std::string mki = id_octets(sample_key(1));
    srtp_master_key_t entry{security::writable_octets(key), security::writable_octets(mki), 4};
    srtp_master_key_t* entries = &entry;
    srtp_policy_t policy{.ssrc = {direction, 0}, .keys = &entries, .num_master_keys = 1};
    srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
    srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtcp);
    policy.rtcp.sec_serv = services;
    srtp_t session = nullptr;
    EXPECT_EQ(srtp_create(&session, &policy), srtp_err_status_ok);
    session_.reset(session);
  }

  std::string protect(std::string packet) {
    int size = static_cast<int>(packet.size());
    packet.resize(packet.size() + SRTP_MAX_TRAILER_LEN + 4);
    EXPECT_EQ(srtp_protect_rtcp_mki(session_.get(), packet.data(), &size, 1, 0), srtp_err_status_ok);
    return packet.substr(0, static_cast<std::size_t>(size));
  }
  std::string unprotect(std::string packet) {
    int size = static_cast<int>(packet.size());
    EXPECT_EQ(srtp_unprotect_rtcp_mki(session_.get(), packet.data(), &size, 1), srtp_err_status_ok);
    return packet.substr(0, static_cast<std::size_t>(size));
  }

 private:
  std::unique_ptr<srtp_ctx_t, decltype(&srtp_dealloc)> session_{nullptr, srtp_dealloc};
};

class Control : public testing::Test {
 protected:
  Control() {
    change_key(client, 1);
    change_key(server, 1);
  }
  static void change_key(ControlCipher& end, std::uint8_t number) {
    end.add(sample_key(number));
    end.use(sample_key(number).id);
  }
  std::string from_client(std::uint32_t ssrc = 7) { return client.protect(rtcp(ssrc)).value(); }

  ControlCipher client{IndexRange::of_client()};
  ControlCipher server{IndexRange::of_server(1)};
};

TEST_F(Control, LibsrtpOpensOursAcrossRestartsOfTheServer) {
  LibSrtp other(ssrc_any_inbound);
  for (std::uint32_t start = 1; start < 10; ++start) {
    ControlCipher restarted(IndexRange::of_server(start));
    change_key(restarted, 1);
    EXPECT_EQ(other.unprotect(restarted.protect(rtcp(1, start)).value()), rtcp(1, start));
    EXPECT_EQ(other.unprotect(client.protect(rtcp(2, start)).value()), rtcp(2, start));
  }
}

TEST_F(Control, WeOpenLibsrtpsWhetherEncryptedOrOnlyAuthenticated) {
  for (const auto services : {sec_serv_conf_and_auth, sec_serv_auth}) {
    LibSrtp other(ssrc_any_outbound, services);
    for (std::size_t words = 0; words < 10; ++words) {
      const auto plain = rtcp(services, words);
      const auto packet = other.protect(plain);
      EXPECT_EQ(server.unprotect(packet).value(), plain);
      EXPECT_EQ(client.unprotect(packet).value(), plain);
    }
  }
}

TEST_F(Control, TheReplayWindowIs64Wide) {
  std::vector<std::string> packets(200);
  for (auto& packet : packets) packet = from_client();
  EXPECT_EQ(fate(server.unprotect(packets[0])), "taken");
  EXPECT_EQ(fate(server.unprotect(packets[63])), "taken");
  EXPECT_EQ(fate(server.unprotect(packets[0])), "replayed");
  EXPECT_EQ(fate(server.unprotect(packets[199])), "taken");
  EXPECT_EQ(fate(server.unprotect(packets[135])), "replayed");
  EXPECT_EQ(fate(server.unprotect(packets[136])), "taken");
  EXPECT_EQ(fate(server.unprotect(packets[136])), "replayed");
}

TEST_F(Control, ABusyCallDoesNotAgeAnothersPackets) {
  const auto quiet = from_client(1);
  for (int i = 0; i < 100; ++i) EXPECT_TRUE(server.unprotect(from_client(2)));
  EXPECT_EQ(fate(server.unprotect(quiet)), "taken");
}

TEST_F(Control, TheServerRefusesItsOwnPackets) {
  EXPECT_EQ(fate(server.unprotect(server.protect(rtcp()).value())), "replayed");
}

TEST(IndexRanges, NeverOverlapAndFitIn31Bits) {
  std::uint32_t end = IndexRange::of_client().end;
  for (std::uint64_t start = 0; start < IndexRange::server_ranges; ++start) {
    const auto range = IndexRange::of_server(start);
    EXPECT_GE(range.first, end);
    EXPECT_GT(range.end, range.first);
    end = range.end;
  }
  EXPECT_LE(end, 1U << 31U);
}

TEST_F(Control, IndexesRunOutRatherThanRepeat) {
  ControlCipher short_lived({10, 12, 10});
  change_key(short_lived, 1);
  EXPECT_EQ(index_in(short_lived.protect(rtcp(1)).value()), 10U);
  EXPECT_FALSE(short_lived.is_spent());
  change_key(short_lived, 1);
  EXPECT_EQ(index_in(short_lived.protect(rtcp(2)).value()), 11U);
  EXPECT_TRUE(short_lived.is_spent());
  EXPECT_FALSE(short_lived.protect(rtcp()));
}

TEST_F(Control, PacketsOnTheirWayOutlastAChangeOfKeyButNotMany) {
  const auto first = from_client();
  const auto second = from_client();
  change_key(client, 2);
  EXPECT_EQ(fate(server.unprotect(from_client())), "unauthentic");
  change_key(server, 2);
  EXPECT_EQ(fate(server.unprotect(from_client())), "taken");
  EXPECT_EQ(fate(server.unprotect(first)), "taken");
  for (std::uint8_t number = 3; number <= ControlCipher::most_keys + 1; ++number) change_key(server, number);
  EXPECT_EQ(fate(server.unprotect(second)), "unauthentic");
}

TEST_F(Control, UploadsThatFailDoNotPushOutTheKeyInUse) {
  for (std::uint8_t number = 2; number < 10; ++number) client.add(sample_key(number));
  EXPECT_EQ(fate(server.unprotect(from_client())), "taken");
}

TEST_F(Control, DamageIsRefusedAndLeavesNoTrace) {
  const auto packet = from_client();
  for (const auto& copy : damaged_copies(packet)) EXPECT_EQ(fate(server.unprotect(copy)), "unauthentic");
  auto without_flag = packet;
  without_flag[packet.size() - 8] = 0;
  EXPECT_EQ(fate(server.unprotect(without_flag)), "unauthentic");
  EXPECT_EQ(fate(server.unprotect(packet)), "taken");
}

}  // namespace
}  // namespace mcptt::protection
