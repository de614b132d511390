#include "server/mcpttctl/admin_client.hpp"

#include <fmt/core.h>

#include "config/settings.hpp"
#include "server/mcpttctl/json.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

Result<Url> url_of(std::string server, const std::string& ca_file) {
  if (server.find("://") == std::string::npos) server.insert(0, ca_file.empty() ? "http://" : "https://");
  if (server.ends_with('/')) server.pop_back();
  const bool has_port = server.rfind(':') != server.find(':') && !server.ends_with(']');
  auto url = Url::parse(server, ca_file);
  if (!url) return fail("--server: " + url.error().message);
  if (url->target != "/") return fail("--server: the URL must have no path");
  if (!has_port && !url->secure) url->port = 8080;
  return url;
}

std::string reachable_at(const config::Settings::Admin& admin) {
  Address listening = admin.listen;
  if (listening.host.is_unspecified()) {
    listening.host = *Host::parse(listening.host.family() == Family::v4 ? "127.0.0.1" : "::1");
  }
  return (admin.credentials ? "https://" : "") + listening.to_string();
}

// RFC 9457
std::string problem_in(const http::Response& response) {
  const auto problem = parse_object(response.body);
  const std::string detail = problem ? text_of(*problem, "detail") : "";
  if (detail.empty()) return fmt::format("{}, which is not how mcpttd answers", response.status);
  const std::string field = text_of(*problem, "field");
  return fmt::format("{} {}: {}{}", response.status, text_of(*problem, "title"), detail,
                     field.empty() ? "" : " (field: " + field + ")");
}

std::string_view remedy_for(unsigned status) {
  if (status == 401) return "; give --token-file with this server's token, or --config with its settings";
  if (status == 403) return "; to change anything, give --token-file with the token of admin.token_file";
  if (status == 412) return "; nothing was changed, so look at it as it is now, and then repeat the command";
  return "";
}

}  // namespace

Result<std::unique_ptr<AdminClient>> AdminClient::open(const Whereabouts& where) {
  const auto settings = where.config.empty() ? config::Settings() : config::load_settings(where.config);
  if (!settings) return fail(settings);
  const auto server =
      url_of(where.server.empty() ? reachable_at(settings->admin) : where.server, where.ca_file);
  if (!server) return fail(server);
  if (where.token_file.empty() && !settings->admin.token) {
    return fail(
        "there is no admin token: give --token-file, or --config with settings that name one; "
        "for an installed server, run this as a user who may read /etc/mcpttd");
  }
  const auto token = where.token_file.empty() ? *settings->admin.token : read_secret(where.token_file);
  if (!token) return fail(token);
  return std::make_unique<AdminClient>(*server, *token, settings->domain);
}

AdminClient::AdminClient(Url server, std::string token, std::string domain)
    : server_(server.authority()),
      token_(std::move(token)),
      domain_(std::move(domain)),
      http_(std::move(server)) {}

Result<http::Response> AdminClient::exchange(http::Request request) {
  request.target.insert(0, "/api/v1/");
  request.headers.push_back({"Authorization", "Bearer " + token_});
  auto response = http_.send(request);
  last_status_ = response ? response->status : 0;
  if (response) return response;
  const std::string& cause = response.error().message;
  if (cause.find("TLS failed") != std::string::npos)
    return fail(cause + "; check the name in --server, and the authorities in --ca-file");
  return fail(cause + "; check that mcpttd is running, and that --server or --config names its admin.listen");
}

Error AdminClient::error_in(const http::Response& response) const {
  return {fmt::format("{} answered {}{}", server_, problem_in(response), remedy_for(response.status))};
}

Result<http::Response> AdminClient::send(http::Request request) {
  auto response = exchange(std::move(request));
  if (response && response->status / 100 != 2) return tl::unexpected(error_in(*response));
  return response;
}

Result<http::Response> AdminClient::send(std::string method, const std::string& path,
                                         std::string content_type, std::string body) {
  http::Request request{std::move(method), path, {}, std::move(body)};
  if (!content_type.empty()) request.headers.push_back({"Content-Type", std::move(content_type)});
  return send(std::move(request));
}

Result<std::string> AdminClient::get(const std::string& path) {
  return send("GET", path).map([](http::Response response) { return std::move(response.body); });
}

Result<McpttId> AdminClient::user_named(const std::string& name) {
  const bool bare = name.find_first_of(":@") == std::string::npos;
  if (bare && domain_.empty()) {
    const auto overview = get("overview").and_then(parse_object);
    if (!overview) return fail(overview);
    domain_ = text_of(*overview, "domain");
  }
  if (const auto user = McpttId::parse(bare ? "sip:" + name + "@" + domain_ : name)) return *user;
  return fail(fmt::format("\"{}\" is not an MCPTT ID such as sip:alice@mcptt.example.org", name));
}

std::string path_of(const McpttId& user, std::string_view resource) {
  return fmt::format("users/{}/{}", percent_encode(user.str()), resource);
}

void add_parameter(std::string& path, std::string_view name, std::string_view value) {
  if (value.empty()) return;
  path +=
      fmt::format("{}{}={}", path.find('?') == std::string::npos ? '?' : '&', name, percent_encode(value));
}

}  // namespace mcptt::ctl
