#include "stack/protection/control_cipher.hpp"

#include <algorithm>

#include "stack/media/big_endian.hpp"
#include "stack/protection/ciphers.hpp"
#include "stack/protection/derivation.hpp"

namespace mcptt::protection {
namespace {

constexpr std::size_t clear_header_size = 8;
constexpr std::size_t ssrc_offset = 4;
constexpr std::size_t trailer_size = 8;  // the index, and the MKI
constexpr std::uint32_t encrypted_flag = 1U << 31U;
constexpr std::uint32_t servers_half = 1U << 30U;

// RFC 3711 4.3.1, with a salt of 96 bits
keys::Secret session_key(const MasterKey& master, char label, std::size_t size) {
  constexpr std::size_t label_offset = 7;
  keys::Secret block(std::size_t{16});
  const auto salt = master.salt.view();
  std::transform(salt.begin(), salt.end(), block.data(), [&, at = std::size_t{0}](char octet) mutable {
    return at++ == label_offset ? static_cast<char>(octet ^ label) : octet;
  });
  return key_stream(master.key, block.view(), size);
}

}  // namespace

IndexRange IndexRange::of_client() { return {1, servers_half, encrypted_flag}; }

IndexRange IndexRange::of_server(std::uint64_t start) {
  constexpr std::uint32_t size = servers_half / server_ranges;
  const auto first = servers_half + static_cast<std::uint32_t>(start % server_ranges) * size;
  return {first, first + size, servers_half};
}

void ControlCipher::add(const keys::SharedKey& csk) {
  const MasterKey master = master_key(csk, Stream::control);
  Key key{csk.id, session_key(master, 3, master.key.view().size()), session_key(master, 5, gcm_iv_size)};
  const std::lock_guard lock(mutex_);
  std::erase_if(keys_, [&](const Key& old) { return old.id == csk.id; });
  if (keys_.size() == most_keys) keys_.erase(keys_.begin() + (keys_.front().id == in_use_ ? 1 : 0));
  keys_.push_back(std::move(key));
}

void ControlCipher::use(std::uint32_t key_id) {
  const std::lock_guard lock(mutex_);
  in_use_ = key_id;
}

std::optional<std::string> ControlCipher::protect(std::string_view rtcp) {
  const std::lock_guard lock(mutex_);
  const Key* key = find(in_use_);
  if (key == nullptr || rtcp.size() < clear_header_size || sent_ == ours_.end - ours_.first)
    return std::nullopt;
  const std::uint32_t index = ours_.first + sent_++;
  std::string packet(rtcp.substr(0, clear_header_size));
  std::string associated = packet;
  media::append32(associated, encrypted_flag | index);
  packet += gcm_seal(key->key, key->iv(rtcp, index), associated, rtcp.substr(clear_header_size));
  media::append32(packet, encrypted_flag | index);
  media::append32(packet, key->id);
  return packet;
}

Result<std::string, PacketFault> ControlCipher::unprotect(std::string_view srtcp) {
  const auto unauthentic = tl::unexpected(PacketFault::unauthentic);
  if (srtcp.size() < clear_header_size + gcm_tag_size + trailer_size) return unauthentic;
  const std::size_t trailer = srtcp.size() - trailer_size;
  const std::uint32_t word = media::read32(srtcp, trailer);
  const std::uint32_t index = word & ~encrypted_flag;
  // RFC 7714 9.3: without the flag, all of it is associated data.
  const std::size_t clear_size = (word & encrypted_flag) != 0 ? clear_header_size : trailer - gcm_tag_size;
  std::string packet(srtcp.substr(0, clear_size));
  std::string associated = packet;
  media::append32(associated, word);

  const std::lock_guard lock(mutex_);
  Key* key = find(media::read32(srtcp, trailer + sizeof word));
  if (key == nullptr) return unauthentic;
  const auto plain =
      gcm_open(key->key, key->iv(srtcp, index), associated, srtcp.substr(clear_size, trailer - clear_size));
  if (!plain) return unauthentic;
  if (index >= ours_.peers_end || !key->is_first_with(media::read32(srtcp, ssrc_offset), index))
    return tl::unexpected(PacketFault::replayed);
  return packet += plain->view();
}

bool ControlCipher::is_spent() const {
  const std::lock_guard lock(mutex_);
  return sent_ == ours_.end - ours_.first;
}

ControlCipher::Key* ControlCipher::find(std::uint32_t key_id) {
  const auto found =
      std::find_if(keys_.begin(), keys_.end(), [&](const Key& key) { return key.id == key_id; });
  return found == keys_.end() ? nullptr : &*found;
}

// RFC 7714 9.1
std::string ControlCipher::Key::iv(std::string_view packet, std::uint32_t index) const {
  std::string value(2, '\0');
  value += packet.substr(ssrc_offset, sizeof index);
  media::append16(value, 0);
  media::append32(value, index);
  for (std::size_t i = 0; i < value.size(); ++i) value[i] = static_cast<char>(value[i] ^ salt.view()[i]);
  return value;
}

bool ControlCipher::Key::is_first_with(std::uint32_t ssrc, std::uint32_t index) {
  constexpr std::size_t most_sources = 256;
  auto window =
      std::find_if(windows.begin(), windows.end(), [&](const ReplayWindow& one) { return one.ssrc == ssrc; });
  if (window == windows.end()) {
    if (windows.size() == most_sources) windows.erase(windows.begin());
    window = windows.insert(windows.end(), {ssrc, index, 0});
  }
  std::rotate(window, window + 1, windows.end());
  return windows.back().take(index);
}

bool ControlCipher::ReplayWindow::take(std::uint32_t index) {
  constexpr std::uint32_t width = 64;
  if (index > highest) {
    seen = index - highest < width ? seen << (index - highest) : 0;
    highest = index;
  }
  const std::uint32_t age = highest - index;
  if (age >= width || (seen >> age & 1U) != 0) return false;
  seen |= std::uint64_t{1} << age;
  return true;
}

}  // namespace mcptt::protection
