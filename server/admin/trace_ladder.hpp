#pragma once

#include <boost/json/object.hpp>

#include "server/trace/trace_store.hpp"

namespace mcptt::server {

// Up to `limit` entries, from the one after that number. The parties are those of the whole excerpt.
boost::json::object ladder_page(const TraceExcerpt& excerpt, std::uint64_t after, std::size_t limit);

}  // namespace mcptt::server
