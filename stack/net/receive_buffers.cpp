#include "stack/net/receive_buffers.hpp"

#include <cerrno>

namespace mcptt::net {

ReceiveBuffers::ReceiveBuffers() {
  for (std::size_t i = 0; i < batch; ++i) {
    vectors_[i] = {(*slots_)[i].data(), (*slots_)[i].size()};
    headers_[i].msg_hdr = {.msg_name = senders_[i].data(), .msg_iov = &vectors_[i], .msg_iovlen = 1};
  }
}

std::size_t ReceiveBuffers::read_datagrams(const Socket& socket) {
  for (auto& header : headers_) header.msg_hdr.msg_namelen = SocketAddress::capacity;
  const int count = recvmmsg(socket.descriptor(), headers_.data(), batch, 0, nullptr);
  return count < 0 ? 0 : static_cast<std::size_t>(count);
}

std::optional<std::string_view> ReceiveBuffers::read_stream(const Socket& socket) {
  auto& slot = slots_->front();
  const auto size = recv(socket.descriptor(), slot.data(), slot.size(), 0);
  if (size > 0) return std::string_view(slot.data(), static_cast<std::size_t>(size));
  if (size < 0 && errno == EAGAIN) return std::string_view();
  return std::nullopt;
}

}  // namespace mcptt::net
