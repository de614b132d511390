#pragma once

#include <boost/json/object.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "stack/http/message.hpp"

namespace mcptt::server {

inline http::Response json_response(const boost::json::object& object) {
  return {.content_type = "application/json", .body = boost::json::serialize(object) + "\n"};
}

}  // namespace mcptt::server
