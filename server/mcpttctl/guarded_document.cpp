#include "server/mcpttctl/guarded_document.hpp"

#include <fmt/core.h>

#include <iostream>
#include <iterator>

#include "stack/base/file.hpp"

namespace mcptt::ctl {

http::Request guarded(http::Request request, const Invocation& given, std::string_view etag) {
  std::string tag = given.has(if_match_option.name) ? given.value(if_match_option.name) : std::string(etag);
  if (tag.empty()) return request;
  // RFC 9110 8.8.3. A shell takes the quotes off one that is pasted.
  if (tag != "*" && !tag.ends_with('"')) tag = fmt::format("\"{}\"", tag);
  request.headers.push_back({"If-Match", std::move(tag)});
  return request;
}

std::string etag_of(const http::Response& response) {
  return std::string(http::find_header(response.headers, "ETag").value_or(""));
}

Result<std::string> read_input(const std::string& path) {
  if (path != "-") return read_file(path);
  return std::string(std::istreambuf_iterator<char>(std::cin), {});
}

Result<Exit> show_or_replace(AdminClient& server, const Invocation& given, const std::string& path,
                             std::string_view media_type) {
  if (given.has(put_option.name)) {
    const auto xml = read_input(given.value(put_option.name));
    if (!xml) return fail(xml);
    return server.send(guarded({"PUT", path, {{"Content-Type", std::string(media_type)}}, *xml}, given))
        .map([&](const http::Response& stored) {
          return report(given, "Stored.", {{"etag", etag_of(stored)}});
        });
  }
  if (given.has(if_match_option.name)) return misuse("--if-match guards a change, and none is given");
  const auto response = server.send("GET", path);
  if (!response) return fail(response);
  const std::string etag = etag_of(*response);
  if (given.has(etag_option.name)) return report(given, etag, {{"etag", etag}});
  if (given.json) return report(given, "", {{"etag", etag}, {"xml", http::valid_utf8(response->body)}});
  fmt::print("{}", response->body);
  return Exit::done;
}

}  // namespace mcptt::ctl
