#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// The body of the reg event (RFC 3680 5). Contacts are the core's affair, and are not read.
namespace mcptt::bodies {

inline constexpr std::string_view reginfo_type = "application/reginfo+xml";

struct RegInfo {
  struct Registration {
    PublicIdentity identity;
    bool active = false;  // neither "init" nor "terminated"
  };

  std::uint32_t version = 0;
  bool full = false;  // else it holds only what has changed
  std::vector<Registration> registrations;
};

// A registration whose address is no sip:, sips: or tel: URI is left out.
Result<RegInfo> read_reginfo(std::string_view xml);

}  // namespace mcptt::bodies
