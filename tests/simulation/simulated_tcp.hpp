#pragma once

#include "stack/base/loop.hpp"
#include "tests/simulation/port_table.hpp"
#include "tests/simulation/wire.hpp"

namespace mcptt::test {

struct TcpPorts {
  PortTable<TcpListener::Acceptor> listeners;
  std::size_t connections = 0;
};

std::unique_ptr<TcpConnection> connect_simulated(Wire& wire, TcpPorts& ports, const Host& local,
                                                 const Address& remote);

}  // namespace mcptt::test
