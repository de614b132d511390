#pragma once

#include "stack/base/loop.hpp"
#include "stack/net/dispatcher.hpp"
#include "stack/net/receive_buffers.hpp"

namespace mcptt::net {

Result<std::unique_ptr<TcpListener>> open_tcp_listener(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                                       const Address& local, TcpListener::Acceptor acceptor);

}  // namespace mcptt::net
