#pragma once

#include <functional>

#include "stack/http/message.hpp"
#include "stack/keys/key_ring.hpp"

namespace mcptt::kms {

// A response of any status is a success.
using Send = std::function<Result<http::Response>(const http::Request&)>;

// TS 33.180 D.2. Gets the keys of `uri` for the present period and, where the KMS gives them, those of the
// next period, those of one that has only just ended, and the certificates of other KMSs. It blocks on
// `send`, and checking the keys takes tens of milliseconds.
Result<std::shared_ptr<const keys::KeyRing>> fetch_key_ring(const Send& send, std::string_view token,
                                                            std::string_view uri, WallTime now);

}  // namespace mcptt::kms
