#pragma once

#include "stack/sip/refusal.hpp"

namespace mcptt::server {

// Anyone can make a key. Only a token ties it to the device that a request would change.
inline sip::Refusal key_without_token() {
  return sip::refusal(sip::Warning::authorisation_failed, "a new CSK needs an access token");
}

}  // namespace mcptt::server
