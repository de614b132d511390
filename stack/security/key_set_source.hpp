#pragma once

#include "stack/base/clock.hpp"
#include "stack/base/url.hpp"

namespace mcptt::security {

// Where an identity management server publishes its JWK Set, and how often to look.
struct KeySetSource {
  Url url;
  Duration refresh = 5min;
  Duration pause = 5s;  // after a failure; and the least between two fetches that tokens cause
};

}  // namespace mcptt::security
