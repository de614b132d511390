#pragma once

#include "server/registry/registry.hpp"

// What every request to a client has in common, and how its failure is passed back.
namespace mcptt::server {

sip::Draft asserting_our_identity(const Registry& registry);
sip::Request request_to(const Registry& registry, sip::Method method, const Path& path, sip::Draft draft);

// Some failures speak of the hop to one party, and would mislead the other about its own.
sip::Refusal as_seen_by_other_party(const sip::Message& response);

}  // namespace mcptt::server
