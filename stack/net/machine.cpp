#include "stack/net/machine.hpp"

#include <sys/resource.h>

#include "stack/net/socket.hpp"

namespace mcptt::net {

std::uint64_t raise_descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
}

Result<Host> local_host_towards(const Address& remote) {
  const auto socket = Socket::open(remote.host.family(), SOCK_DGRAM);
  if (!socket) return fail(socket);
  if (const auto routed = socket->connect(remote); !routed) return fail(routed);
  return socket->local().host;
}

}  // namespace mcptt::net
