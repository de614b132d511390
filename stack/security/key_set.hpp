#pragma once

#include <string_view>
#include <vector>

#include "stack/base/result.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::security {

// The RS256 and ES256 keys of a JWK Set (RFC 7517 5). Keys for other purposes are skipped; a broken key, or a
// set with none that can be used, is an error.
Result<std::vector<TokenKey>> read_key_set(std::string_view json);

}  // namespace mcptt::security
