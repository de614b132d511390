#pragma once

#include <memory>
#include <string>

#include "db/store.hpp"

namespace mcptt::db::postgres {

// `url` begins with postgresql:// or postgres://.
Result<std::unique_ptr<Store>> open(const std::string& url, Schema schema);

}  // namespace mcptt::db::postgres
