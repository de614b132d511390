#pragma once

#include <memory>
#include <string>

#include "db/store.hpp"

namespace mcptt::db::sqlite {

// `path` may be ":memory:".
Result<std::unique_ptr<Store>> open(const std::string& path, Schema schema);

}  // namespace mcptt::db::sqlite
