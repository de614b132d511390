#include "server/admin/api.hpp"

#include <array>

#include "server/admin/metrics.hpp"
#include "server/admin/provisioning.hpp"
#include "server/admin/status.hpp"
#include "stack/base/text.hpp"
#include "stack/security/constant_time.hpp"

namespace mcptt::server {
namespace {

struct Route {
  std::string_view method;
  std::string_view path;  // "*" stands for an MCPTT ID
  void (*handle)(Exchange);
};

constexpr auto routes = std::to_array<Route>({
    {"GET", "/healthz", get_health},
    {"GET", "/readyz", get_readiness},
    {"GET", "/metrics", get_metrics},
    {"GET", "/api/v1/users/*/profile", get_profile},
    {"PUT", "/api/v1/users/*/profile", put_profile},
    {"DELETE", "/api/v1/users/*/profile", delete_profile},
    {"GET", "/api/v1/users/*/designated-device", get_designated_device},
    {"PUT", "/api/v1/users/*/designated-device", put_designated_device},
    {"DELETE", "/api/v1/users/*/designated-device", delete_designated_device},
    {"DELETE", "/api/v1/users/*/bindings", delete_bindings},
    {"GET", "/api/v1/service-config", get_service_config},
    {"PUT", "/api/v1/service-config", put_service_config},
    {"GET", "/api/v1/calls", get_calls},
    {"GET", "/api/v1/bindings", get_bindings},
    {"GET", "/api/v1/explain", get_explanation},
});

// What stands in the place of "*", or nothing when the path is another.
std::optional<std::string_view> match(std::string_view pattern, std::string_view path) {
  const auto [before, after] = cut(pattern, '*');
  if (before == pattern) return pattern == path ? std::optional<std::string_view>("") : std::nullopt;
  if (path.size() <= before.size() + after.size() || !path.starts_with(before) || !path.ends_with(after)) {
    return std::nullopt;
  }
  return path.substr(before.size(), path.size() - before.size() - after.size());
}

bool carries_token(const http::Request& request, const std::optional<std::string>& token) {
  const auto given = http::find_bearer_token(request);
  return token && given && security::equals_in_constant_time(*given, *token);
}

// "+" stays as it is, since a tel: URI begins with one and no value here has a space.
Result<std::map<std::string, std::string>> read_query(std::string_view query) {
  std::map<std::string, std::string> parameters;
  for (const auto parameter : split(query, "&")) {
    const auto [name, escaped] = cut(parameter, '=');
    auto value = percent_decode(escaped);
    if (!value) return fail("the parameter " + std::string(name) + " has a broken percent escape");
    parameters.emplace(name, std::move(*value));
  }
  return parameters;
}

void follow(const Route& route, std::string_view user, std::string_view query, Exchange exchange) {
  auto parameters = read_query(query);
  if (!parameters) return exchange.respond(http::problem(400, parameters.error().message));
  exchange.query = std::move(*parameters);
  if (!user.empty()) {
    const auto id = McpttId::parse(percent_decode(user).value_or(""));
    if (!id) return exchange.respond(http::problem(400, "the user in the path is not a sip: or tel: URI"));
    exchange.user = *id;
  }
  route.handle(std::move(exchange));
}

}  // namespace

http::Handler admin_api(Node& node, Log& log) {
  return [&node, &log](http::Request request, http::Responder respond) {
    const auto [path, query] = cut(request.target, '?');
    if (path.starts_with("/api/") && !carries_token(request, node.settings().admin.token)) {
      const auto problem =
          http::problem(401, "this needs Authorization: Bearer with the token in admin.token_file");
      return respond(with_header(problem, "WWW-Authenticate", "Bearer"));
    }
    std::string allowed;
    for (const auto& route : routes) {
      const auto user = match(route.path, path);
      if (!user) continue;
      if (route.method == request.method) {
        return follow(route, *user, query,
                      {node, log, {}, {}, std::move(request.body), std::move(respond), request.source});
      }
      (allowed += allowed.empty() ? "" : ", ") += route.method;
    }
    if (allowed.empty()) return respond(http::problem(404, "there is no such route"));
    respond(with_header(http::problem(405, "this route takes " + allowed), "Allow", allowed));
  };
}

}  // namespace mcptt::server
