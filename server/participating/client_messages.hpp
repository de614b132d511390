#pragma once

#include "server/registry/registry.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::server {

// The MESSAGE requests that clients send to their participating function.
class ClientMessages {
 public:
  explicit ClientMessages(const Registry& registry) : registry_(registry) {}

  void on_message(sip::IncomingRequest request, const bodies::Body& body);

 private:
  const Registry& registry_;
};

}  // namespace mcptt::server
