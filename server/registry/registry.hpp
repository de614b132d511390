#pragma once

#include "config/settings.hpp"
#include "server/registry/access.hpp"
#include "server/registry/activations.hpp"
#include "server/registry/bindings.hpp"
#include "server/registry/client_keys.hpp"
#include "server/registry/directory.hpp"
#include "server/registry/held_answers.hpp"
#include "server/registry/positions.hpp"
#include "stack/base/log.hpp"
#include "stack/sip/endpoint.hpp"

namespace mcptt::server {

class Members;
class Pulses;
class Tracer;

// What the participating function's procedures share: the users, their devices, and the way to them.
struct Registry {
  const config::Settings& settings;
  sip::Endpoint& endpoint;
  Log& log;
  const Directory& directory;
  Bindings& bindings;
  const Access& access;
  HeldAnswers& held_answers;
  Activations& activations;
  Positions& positions;
  ClientKeys& keys;
  Pulses& pulses;
  Members& members;
  Tracer& tracer;

  Clock& clock() const { return endpoint.loop().clock(); }
};

}  // namespace mcptt::server
