#pragma once

#include "stack/net/dispatcher.hpp"
#include "stack/net/receive_buffers.hpp"
#include "stack/net/send_queue.hpp"

namespace mcptt::net {

// Closing a socket with unread input resets the connection and loses what is still to be sent. This sends the
// rest, ends our side, and discards input until the peer ends its own or two seconds have passed.
void close_lingering(Dispatcher& dispatcher, ReceiveBuffers& buffers, Socket socket, SendQueue unsent);

}  // namespace mcptt::net
