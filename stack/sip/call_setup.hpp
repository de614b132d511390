#pragma once

#include <string>

#include "stack/bodies/body.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::sip {

// What begins a call, whether an INVITE, a REFER or a Connect brings it.
struct CallSetup {
  bodies::Body body;
  Commencement commencement;
  std::string replaces;
  std::string resource_priority;
};

// `body` is the request's own, already read.
CallSetup read_call_setup(const Message& invite, bodies::Body body);
Draft with_call_setup(const CallSetup& call, Draft invite);

}  // namespace mcptt::sip
