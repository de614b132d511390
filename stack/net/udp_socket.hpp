#pragma once

#include "stack/base/loop.hpp"
#include "stack/net/dispatcher.hpp"
#include "stack/net/receive_buffers.hpp"

namespace mcptt::net {

Result<std::unique_ptr<UdpSocket>> open_udp_socket(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                                   const Address& local, UdpSocket::Receiver receiver,
                                                   std::size_t receive_buffer);

}  // namespace mcptt::net
