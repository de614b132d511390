#include "server/admin/console.hpp"

#include <array>

#include "server/admin/built_in_files.hpp"

namespace mcptt::server {
namespace {

struct ConsoleFileType {
  std::string_view ending;
  std::string_view media_type;
};

constexpr auto console_file_types = std::to_array<ConsoleFileType>({
    {".html", "text/html; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".svg", "image/svg+xml"},
});

// The page holds a token, so it may load nothing from elsewhere, run nothing inline, and be framed by nobody.
constexpr const char* content_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

http::Response console_file(std::string_view name) {
  const auto text = built_in_file(name);
  for (const auto& [ending, media_type] : console_file_types) {
    if (!text || !name.ends_with(ending)) continue;
    return {.content_type = std::string(media_type),
            .headers = {{"Content-Security-Policy", content_policy},
                        {"X-Content-Type-Options", "nosniff"},
                        {"Referrer-Policy", "no-referrer"},
                        {"Cache-Control", "no-cache"}},
            .body = std::string(*text)};
  }
  return http::problem(404, "the console has no such file");
}

// Relative, so that it also works behind a proxy that adds a prefix.
void send_to_console(const Exchange& exchange) {
  exchange.respond({.status = 302, .headers = {{"Location", "console/"}}});
}

}  // namespace

AdminRoutes console_routes() {
  return {{"GET", "/", send_to_console},
          {"GET", "/console", send_to_console},
          {"GET", "/console/", [](const Exchange& asked) { asked.respond(console_file("index.html")); }},
          {"GET", "/console/{file}", [](const Exchange& asked) { asked.respond(console_file(asked.item)); }}};
}

}  // namespace mcptt::server
