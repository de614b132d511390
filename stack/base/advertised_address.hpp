#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "stack/base/flow.hpp"

namespace mcptt {

// What Via and Contact name in place of a listener's own address.
struct AdvertisedAddress {
  ListenAddress listener;
  std::string host;                   // a name, or an address as a URI has it
  std::optional<std::uint16_t> port;  // or else the listener's
};

}  // namespace mcptt
