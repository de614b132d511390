#pragma once

#include "tests/services/service_messages.hpp"

namespace mcptt::test {

using client::Connected;
using client::RemoteCallStarted;

inline ProfileDocument requester(const std::string& name) {
  return allowed(name, {"allow-request-remote-init-private-call"});
}

// With the callee in anyExt, as TS 36.579-2 6.2.25 has it.
inline std::string remote_request(const std::string& callee, const std::string& more = {}) {
  return request_of("remotely-initiated-private-call-request", called_party(callee) + more);
}

inline std::string notify(const char* value) { return element("notify-remote-user", value); }

// How often the user has been told of a remotely initiated call or of its progress.
inline std::size_t notices(const User& user) {
  return user.count<RemoteCallStarted>() + user.count<client::Progress>() + user.count<client::CallFailed>();
}

}  // namespace mcptt::test
