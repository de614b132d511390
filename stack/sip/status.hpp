#pragma once

#include <string_view>

namespace mcptt::sip {

std::string_view reason_phrase(int status);

}  // namespace mcptt::sip
