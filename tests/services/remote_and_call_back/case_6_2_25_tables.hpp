#pragma once

#include "tests/services/remote_and_call_back/remote_calls.hpp"

// The content of mcptt-Params in the messages of TS 36.579-2 test case 6.2.25, in clear.
namespace mcptt::test {

// Tables 6.2.25.3.3-2 and 6.2.25.3.3-5
inline const std::string bob_asks_for_himself = calling_user("bob") + remote_request("bob", notify("false"));
inline const std::string carol_asks_for_bob = calling_user("carol") + remote_request("bob", notify("true"));

// Table 6.2.25.3.3-8
inline const std::string confirmation =
    response_of("remotely-initiated-private-call-response",
                element("remotely-initiated-call-outcome", "success") + called_party("bob"));

}  // namespace mcptt::test
