#include "stack/protection/speech_cipher.hpp"

#include <srtp2/srtp.h>

#include <algorithm>
#include <stdexcept>

#include "stack/protection/ciphers.hpp"
#include "stack/protection/derivation.hpp"
#include "stack/security/octets.hpp"

namespace mcptt::protection {
namespace {

srtp_t new_srtp_session(const keys::SharedKey& pck, media::Side talker, srtp_ssrc_type_t direction) {
  static const bool ready = srtp_init() == srtp_err_status_ok;
  const MasterKey master =
      master_key(pck, talker == media::Side::caller ? Stream::callers_speech : Stream::callees_speech);
  keys::Secret key_and_salt(std::size_t{SRTP_MAX_KEY_LEN});
  const auto key = master.key.view();
  const auto salt = master.salt.view();
  std::copy(salt.begin(), salt.end(), std::copy(key.begin(), key.end(), key_and_salt.data()));
  std::string mki = id_octets(pck);
  srtp_master_key_t entry{security::writable_octets(key_and_salt.data()), security::writable_octets(mki),
                          static_cast<unsigned>(mki.size())};
  srtp_master_key_t* entries = &entry;

  srtp_policy_t policy{};
  srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
  srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtcp);
  policy.ssrc.type = direction;
  policy.keys = &entries;
  policy.num_master_keys = 1;
  srtp_t session = nullptr;
  if (!ready || srtp_create(&session, &policy) != srtp_err_status_ok)
    throw std::runtime_error("libsrtp2 cannot make an AES-GCM session");
  return session;
}

}  // namespace

void SpeechCipher::Free::operator()(srtp_ctx_t_* session) const { srtp_dealloc(session); }

SpeechCipher::SpeechCipher(const keys::SharedKey& pck, media::Side ours)
    : sending_(new_srtp_session(pck, ours, ssrc_any_outbound)),
      receiving_(new_srtp_session(pck, media::other(ours), ssrc_any_inbound)) {}

std::optional<std::string> SpeechCipher::protect(std::string_view rtp) {
  std::string packet(rtp);
  int size = static_cast<int>(packet.size());
  packet.resize(packet.size() + SRTP_MAX_TRAILER_LEN);
  if (srtp_protect_mki(sending_.get(), packet.data(), &size, 1, 0) != srtp_err_status_ok) return std::nullopt;
  packet.resize(static_cast<std::size_t>(size));
  return packet;
}

Result<std::string, PacketFault> SpeechCipher::unprotect(std::string_view srtp) {
  constexpr std::size_t shortest = 12 + gcm_tag_size + sizeof(std::uint32_t);  // header, tag and MKI
  if (srtp.size() < shortest) return tl::unexpected(PacketFault::unauthentic);
  std::string packet(srtp);
  int size = static_cast<int>(packet.size());
  const auto status = srtp_unprotect_mki(receiving_.get(), packet.data(), &size, 1);
  if (status == srtp_err_status_replay_fail || status == srtp_err_status_replay_old)
    return tl::unexpected(PacketFault::replayed);
  if (status != srtp_err_status_ok) return tl::unexpected(PacketFault::unauthentic);
  packet.resize(static_cast<std::size_t>(size));
  return packet;
}

}  // namespace mcptt::protection
