#include "stack/sip/call_setup.hpp"

#include "stack/sip/content.hpp"

namespace mcptt::sip {

CallSetup read_call_setup(const Message& invite, bodies::Body body) {
  return {std::move(body), read_commencement(invite), std::string(invite.header("Replaces").value_or("")),
          std::string(invite.header("Resource-Priority").value_or(""))};
}

Draft with_call_setup(const CallSetup& call, Draft invite) {
  add_commencement(invite, call.commencement);
  if (!call.replaces.empty()) invite.add("Replaces", call.replaces);
  if (!call.resource_priority.empty()) invite.add("Resource-Priority", call.resource_priority);
  return with_content(call.body, std::move(invite));
}

}  // namespace mcptt::sip
