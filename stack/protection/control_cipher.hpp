#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "stack/base/result.hpp"
#include "stack/keys/shared_key.hpp"
#include "stack/protection/packet_fault.hpp"

namespace mcptt::protection {

// The SRTCP indexes that one end may use under a CSK. The nonce is made of the SSRC and the index, and peers
// choose the SSRCs, so only an index that is never used again makes it safe.
struct IndexRange {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  std::uint32_t peers_end = 0;  // a packet with a higher index can only be one of our own

  static IndexRange of_client();
  // Each start of the server has a range of its own, until they come round again.
  static IndexRange of_server(std::uint64_t start);
  static constexpr std::uint64_t server_ranges = 256;
};

// Floor control and session control on one client's hop, in all its calls: SRTCP with AEAD_AES_128_GCM
// (RFC 7714 9). It is ours because libsrtp2 starts every stream's index at 1. Any thread may use it.
class ControlCipher {
 public:
  // The last few are kept, for packets that are on their way when the key changes.
  static constexpr std::size_t most_keys = 4;

  explicit ControlCipher(IndexRange ours) : ours_(ours) {}

  // Packets under it are taken from now on.
  void add(const keys::SharedKey& csk);
  // And sent, for a key that has been added.
  void use(std::uint32_t key_id);

  // Nothing when the indexes have run out.
  std::optional<std::string> protect(std::string_view rtcp);
  Result<std::string, PacketFault> unprotect(std::string_view srtcp);
  bool is_spent() const;

 private:
  // RFC 3711 3.3.2
  struct ReplayWindow {
    std::uint32_t ssrc = 0;
    std::uint32_t highest = 0;
    std::uint64_t seen = 0;

    bool take(std::uint32_t index);
  };
  struct Key {
    std::uint32_t id = 0;
    keys::Secret key;
    keys::Secret salt;
    std::vector<ReplayWindow> windows;  // the latest heard last

    std::string iv(std::string_view packet, std::uint32_t index) const;
    bool is_first_with(std::uint32_t ssrc, std::uint32_t index);
  };

  Key* find(std::uint32_t key_id);

  mutable std::mutex mutex_;
  IndexRange ours_;
  std::uint32_t sent_ = 0;  // under any key
  std::uint32_t in_use_ = 0;
  std::vector<Key> keys_;
};

}  // namespace mcptt::protection
