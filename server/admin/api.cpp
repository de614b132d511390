#include "server/admin/api.hpp"

#include <fmt/format.h>

#include "server/admin/alias_holders.hpp"
#include "server/admin/built_in_files.hpp"
#include "server/admin/console.hpp"
#include "server/admin/devices.hpp"
#include "server/admin/explanation.hpp"
#include "server/admin/forwarding_rule.hpp"
#include "server/admin/imports.hpp"
#include "server/admin/live_calls.hpp"
#include "server/admin/metrics.hpp"
#include "server/admin/provisioning.hpp"
#include "server/admin/record_lists.hpp"
#include "server/admin/status.hpp"
#include "server/admin/trace.hpp"
#include "server/admin/users.hpp"
#include "stack/base/text.hpp"
#include "stack/security/constant_time.hpp"

namespace mcptt::server {
namespace {

constexpr std::string_view description_path = "/api/v1/openapi.json";

void get_description(const Exchange& exchange) {
  exchange.respond(
      {.content_type = "application/json", .body = std::string(built_in_file("openapi.json").value())});
}

AdminRoutes basic_routes() {
  return {{"GET", "/metrics", get_metrics}, {"GET", description_path, get_description, ""}};
}

// What stands in the place of {name}, or nothing when the path is another.
std::optional<std::string_view> match(std::string_view pattern, std::string_view path) {
  const auto [before, rest] = cut(pattern, '{');
  if (before == pattern) return pattern == path ? std::optional<std::string_view>("") : std::nullopt;
  const auto after = cut(rest, '}').second;
  if (path.size() <= before.size() + after.size() || !path.starts_with(before) || !path.ends_with(after)) {
    return std::nullopt;
  }
  const auto item = path.substr(before.size(), path.size() - before.size() - after.size());
  return item.find('/') == std::string_view::npos ? std::optional(item) : std::nullopt;
}

bool carries_token(const http::Request& request, const std::optional<std::string>& token) {
  const auto given = http::find_bearer_token(request);
  return token && given && security::equals_in_constant_time(*given, *token);
}

// "+" stays as it is, since a tel: URI begins with one and no value here has a space.
Result<std::map<std::string, std::string>, http::Response> read_query(const Route& route,
                                                                      std::string_view query) {
  std::map<std::string, std::string> parameters;
  const auto known = split(route.parameters.value_or(""), " ");
  for (const auto parameter : split(query, "&")) {
    const auto name = cut(parameter, '=').first;
    const auto refuse = [&](std::string_view why) {
      return tl::unexpected(http::problem(400, fmt::format("the parameter {} {}", name, why), name));
    };
    if (route.parameters && std::ranges::count(known, name) == 0) {
      return refuse(known.empty() ? "is unknown; this route takes none"
                                  : fmt::format("is unknown; this route takes {}", fmt::join(known, ", ")));
    }
    auto value = percent_decode(cut(parameter, '=').second);
    if (!value) return refuse("has a broken percent escape");
    if (!parameters.emplace(name, std::move(*value)).second) return refuse("is given twice");
  }
  return parameters;
}

// No answer is for a cache, or to be taken for another type, unless its route has said otherwise.
http::Responder with_guarding_headers(http::Responder respond) {
  return [respond = std::move(respond)](http::Response response) {
    http::forbid_caching_and_sniffing(response);
    respond(std::move(response));
  };
}

void follow(const Route& route, std::string_view item, std::string_view query, Exchange exchange) {
  auto parameters = read_query(route, query);
  if (!parameters) return exchange.respond(parameters.error());
  exchange.query = std::move(*parameters);
  exchange.item = percent_decode(item).value_or("");
  if (route.path.find("{user}") != std::string_view::npos) {
    const auto id = McpttId::parse(exchange.item);
    if (!id)
      return exchange.respond(http::problem(400, "the user in the path is not a sip: or tel: URI", "user"));
    exchange.user = *id;
  }
  route.handle(std::move(exchange));
}

}  // namespace

AdminRoutes admin_routes() {
  AdminRoutes all;
  for (const auto& some :
       {basic_routes(), status_routes(), user_routes(), provisioning_routes(), forwarding_routes(),
        device_routes(), alias_routes(), live_call_routes(), record_routes(), trace_routes(), import_routes(),
        explanation_routes(), console_routes()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

http::Handler admin_api(Node& node, Log& log, std::shared_ptr<const AdminTokens> tokens) {
  const auto& admin = node.settings().admin;
  if (!tokens) tokens = std::make_shared<AdminTokens>(AdminTokens{admin.token, admin.read_token});
  return [&node, &log, tokens = std::move(tokens), routes = admin_routes(),
          started = node.loop().clock().wall()](http::Request request, http::Responder respond) {
    respond = with_guarding_headers(std::move(respond));
    const auto [path, query] = cut(request.target, '?');
    const bool may_write = carries_token(request, tokens->admin);
    const bool needs_token = path.starts_with("/api/") && path != description_path;
    if (needs_token && !may_write && !carries_token(request, tokens->read_only)) {
      const auto problem =
          http::problem(401, "this needs Authorization: Bearer with the token in admin.token_file");
      return respond(with_header(problem, "WWW-Authenticate", "Bearer"));
    }
    std::string allowed;
    for (const auto& route : routes) {
      const auto item = match(route.path, path);
      if (!item) continue;
      if (route.method == request.method) {
        if (route.method != "GET" && !may_write)
          return respond(http::problem(403, "the token in admin.read_token_file may only read"));
        return follow(route, *item, query,
                      {.node = node,
                       .log = log,
                       .signalling = node.loop(),
                       .body = std::move(request.body),
                       .respond = std::move(respond),
                       .source = request.source,
                       .headers = std::move(request.headers),
                       .may_write = may_write,
                       .started = started});
      }
      (allowed += allowed.empty() ? "" : ", ") += route.method;
    }
    if (allowed.empty()) return respond(http::problem(404, "there is no such route"));
    respond(with_header(http::problem(405, "this route takes " + allowed), "Allow", allowed));
  };
}

}  // namespace mcptt::server
