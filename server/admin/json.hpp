#pragma once

#include <boost/json/object.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"
#include "stack/http/message.hpp"

namespace mcptt::server {

inline http::Response json_response(const boost::json::object& object) {
  return {.content_type = "application/json", .body = boost::json::serialize(object) + "\n"};
}

// `next` is empty for the last page.
http::Response page_response(boost::json::array items, const std::string& next);

// RFC 3339, or null: to the second, and to the millisecond.
boost::json::value timestamp(const std::optional<WallTime>& time);
boost::json::value fine_timestamp(const std::optional<WallTime>& time);

// A request's body, or the 400 for it.
Result<boost::json::object, http::Response> json_object_in(std::string_view body);

}  // namespace mcptt::server
