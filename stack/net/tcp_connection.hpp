#pragma once

#include "stack/base/loop.hpp"
#include "stack/net/dispatcher.hpp"
#include "stack/net/receive_buffers.hpp"

namespace mcptt::net {

std::unique_ptr<TcpConnection> open_connection(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                               const Host& local, const Address& remote);

std::unique_ptr<TcpConnection> adopt_connection(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                                Socket accepted, const Address& remote);

}  // namespace mcptt::net
