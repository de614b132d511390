#pragma once

#include <memory>
#include <optional>

#include "stack/base/result.hpp"
#include "stack/keys/shared_key.hpp"
#include "stack/media/party.hpp"
#include "stack/protection/packet_fault.hpp"

struct srtp_ctx_t_;

namespace mcptt::protection {

// One party's speech under a PCK, in both directions: SRTP with AEAD_AES_128_GCM (RFC 7714), by libsrtp2.
class SpeechCipher {
 public:
  SpeechCipher(const keys::SharedKey& pck, media::Side ours);

  // Nothing for a sequence number that has been used.
  std::optional<std::string> protect(std::string_view rtp);
  Result<std::string, PacketFault> unprotect(std::string_view srtp);

 private:
  struct Free {
    void operator()(srtp_ctx_t_* session) const;
  };

  std::unique_ptr<srtp_ctx_t_, Free> sending_;
  std::unique_ptr<srtp_ctx_t_, Free> receiving_;
};

}  // namespace mcptt::protection
