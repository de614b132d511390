#include "server/admin/json.hpp"

#include <fmt/core.h>

#include <boost/json/parse.hpp>

#include "stack/base/time_text.hpp"

namespace mcptt::server {

http::Response page_response(boost::json::array items, const std::string& next) {
  boost::json::object page;
  page["items"] = std::move(items);
  page["next"] = next.empty() ? boost::json::value() : boost::json::value(next);
  return json_response(page);
}

boost::json::value timestamp(const std::optional<WallTime>& time) {
  return time ? boost::json::value(utc_text(*time) + "Z") : boost::json::value();
}

boost::json::value fine_timestamp(const std::optional<WallTime>& time) {
  if (!time) return nullptr;
  const WallTime second = std::chrono::floor<std::chrono::seconds>(*time);
  return boost::json::value(fmt::format("{}.{:03}Z", utc_text(second), (*time - second) / 1ms));
}

Result<boost::json::object, http::Response> json_object_in(std::string_view body) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  if (body.starts_with(byte_order_mark)) body.remove_prefix(byte_order_mark.size());
  boost::json::error_code error;
  auto document = boost::json::parse(body, error);
  if (error) return tl::unexpected(http::problem(400, "the body is not JSON: " + error.message(), "body"));
  if (!document.is_object())
    return tl::unexpected(http::problem(400, "the body must be a JSON object", "body"));
  return std::move(document.get_object());
}

}  // namespace mcptt::server
