#pragma once

#include "stack/bodies/body.hpp"
#include "stack/sip/message.hpp"

namespace mcptt::client {

// What anyone on the way could read of a message's body, having no key.
struct VisibleBody {
  bodies::Body body;
  bool has_encrypted_xml = false;
  bool has_signatures = false;
};

VisibleBody visible_body(const sip::Message& message);

}  // namespace mcptt::client
