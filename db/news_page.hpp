#pragma once

#include "db/postgres_connection.hpp"
#include "db/store.hpp"

namespace mcptt::db::postgres {

struct NewsPage {
  News news;
  std::int64_t last = 0;  // the number of the last change that it covers
};

// The present state of the first keys in the change log after the number `after`, from one snapshot.
// `store` must read through `connection`.
Result<NewsPage> read_news_page(Store& store, Connection& connection, std::int64_t after);

}  // namespace mcptt::db::postgres
