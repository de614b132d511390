#pragma once

#include <algorithm>

#include "stack/base/clock.hpp"

// RFC 3261 17.1.1.1
namespace mcptt::sip {

constexpr Duration t1 = 500ms;
constexpr Duration t2 = 4s;
constexpr Duration t4 = 5s;
constexpr Duration transaction_timeout = 64 * t1;

constexpr Duration doubled_up_to_t2(Duration interval) { return std::min(2 * interval, t2); }

}  // namespace mcptt::sip
