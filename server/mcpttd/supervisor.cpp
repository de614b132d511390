#include "server/mcpttd/supervisor.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstddef>
#include <cstdlib>
#include <system_error>

#include "stack/base/result.hpp"

namespace mcptt::server {
namespace {

Result<> send_state(std::string_view state, std::string_view name) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (name.size() >= sizeof address.sun_path) return fail("NOTIFY_SOCKET is too long");
  name.copy(address.sun_path, name.size());
  if (name.front() == '@') address.sun_path[0] = '\0';  // the abstract namespace
  const auto length = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + name.size());

  const int descriptor = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return fail(std::system_category().message(errno));
  const auto sent = ::sendto(descriptor, state.data(), state.size(), MSG_DONTWAIT | MSG_NOSIGNAL,
                             reinterpret_cast<const sockaddr*>(&address), length);
  const int cause = errno;
  ::close(descriptor);
  if (sent < 0) return fail(std::system_category().message(cause));
  return {};
}

}  // namespace

void tell_supervisor(std::string_view state, Log& log) {
  const char* name = std::getenv("NOTIFY_SOCKET");
  if (name == nullptr || *name == '\0') return;
  if (const auto sent = send_state(state, name); !sent)
    log.write(Severity::warning, LogLine("supervisor_not_told").add("reason", sent.error().message));
}

}  // namespace mcptt::server
