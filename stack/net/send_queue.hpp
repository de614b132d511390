#pragma once

#include <string>
#include <string_view>

#include "stack/net/socket.hpp"

namespace mcptt::net {

// The bytes of a stream that the system has not taken yet. When the stream has failed they are discarded: the
// reading side reports the failure, after whatever arrived before it.
class SendQueue {
 public:
  bool empty() const { return bytes_.empty(); }
  std::size_t size() const { return bytes_.size(); }

  void add(std::string_view bytes) { bytes_ += bytes; }
  // Copies only what the system does not take at once.
  void send(const Socket& socket, std::string_view bytes);
  void flush(const Socket& socket);

 private:
  std::string bytes_;
};

}  // namespace mcptt::net
