#include "stack/net/send_queue.hpp"

#include <cerrno>

namespace mcptt::net {
namespace {

// Gives how many of `bytes` need not be kept.
std::size_t write_some(const Socket& socket, std::string_view bytes) {
  const auto sent = ::send(socket.descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  if (sent >= 0) return static_cast<std::size_t>(sent);
  if (errno == EAGAIN) return 0;
  shutdown(socket.descriptor(), SHUT_RDWR);  // so that nothing can follow the gap
  return bytes.size();
}

}  // namespace

void SendQueue::send(const Socket& socket, std::string_view bytes) {
  if (empty()) bytes.remove_prefix(write_some(socket, bytes));
  add(bytes);
}

void SendQueue::flush(const Socket& socket) {
  if (empty()) return;
  bytes_.erase(0, write_some(socket, bytes_));
  if (empty()) bytes_.shrink_to_fit();
}

}  // namespace mcptt::net
