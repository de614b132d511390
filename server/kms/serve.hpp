#pragma once

#include "server/kms/options.hpp"

namespace mcptt::kms {

// Until SIGINT or SIGTERM. An error means that it did not start.
Result<> serve(const Options& options);

}  // namespace mcptt::kms
