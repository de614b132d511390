#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>

#include "stack/net/socket.hpp"

namespace mcptt::net {

// Shared by all sockets of one loop. What it gives is valid until the next read.
class ReceiveBuffers {
 public:
  static constexpr std::size_t batch = 16;

  ReceiveBuffers();
  ReceiveBuffers(const ReceiveBuffers&) = delete;
  ReceiveBuffers& operator=(const ReceiveBuffers&) = delete;

  // Gives how many were read. With fewer than `batch`, the socket is empty.
  std::size_t read_datagrams(const Socket& socket);
  Address sender(std::size_t index) const { return senders_[index].address(); }
  std::string_view datagram(std::size_t index) const {
    return {(*slots_)[index].data(), headers_[index].msg_len};
  }

  // Empty when there is nothing to read yet; nothing when the stream has ended or failed.
  std::optional<std::string_view> read_stream(const Socket& socket);

 private:
  using Slots = std::array<std::array<char, 65536>, batch>;

  // Left uninitialised, so that only the pages in use take memory.
  std::unique_ptr<Slots> slots_ = std::make_unique_for_overwrite<Slots>();
  std::array<SocketAddress, batch> senders_;
  std::array<iovec, batch> vectors_{};
  std::array<mmsghdr, batch> headers_{};
};

}  // namespace mcptt::net
