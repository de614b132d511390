#include "server/mcpttctl/admin_client.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "config/settings.hpp"
#include "server/mcpttctl/json.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

void default_to_variable(std::string& value, const char* variable) {
  const char* set = std::getenv(variable);
  if (value.empty() && set != nullptr) value = set;
}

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
  return fmt::format("{} {}: {}", response.status, text_of(*problem, "title"), detail);
}

}  // namespace

Result<std::unique_ptr<AdminClient>> AdminClient::open(Whereabouts where) {
  if (where.config.empty()) {
    default_to_variable(where.server, "MCPTTCTL_SERVER");
    default_to_variable(where.token_file, "MCPTTCTL_TOKEN_FILE");
    default_to_variable(where.ca_file, "MCPTTCTL_CA_FILE");
    default_to_variable(where.config, "MCPTTCTL_CONFIG");
  }
  const auto settings = where.config.empty() ? config::Settings() : config::load_settings(where.config);
  if (!settings) return fail(settings);
  const auto server =
      url_of(where.server.empty() ? reachable_at(settings->admin) : where.server, where.ca_file);
  if (!server) return fail(server);
  if (where.token_file.empty() && !settings->admin.token) {
    return fail("there is no admin token: give --token-file, or --config with settings that name one");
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

Result<http::Response> AdminClient::send(std::string method, const std::string& path,
                                         std::string content_type, std::string body) {
  http::Request request{
      std::move(method), "/api/v1/" + path, {{"Authorization", "Bearer " + token_}}, std::move(body)};
  if (!content_type.empty()) request.headers.push_back({"Content-Type", std::move(content_type)});
  auto response = http_.send(request);
  if (response && response->status / 100 != 2) return fail(server_ + " answered " + problem_in(*response));
  return response;
}

Result<std::string> AdminClient::get(const std::string& path) {
  return send("GET", path).map([](http::Response response) { return std::move(response.body); });
}

Result<McpttId> AdminClient::user_named(const std::string& name) const {
  const bool bare = name.find_first_of(":@") == std::string::npos && !domain_.empty();
  if (const auto user = McpttId::parse(bare ? "sip:" + name + "@" + domain_ : name)) return *user;
  return fail(fmt::format("\"{}\" is not an MCPTT ID such as sip:alice@mcptt.example.org", name));
}

std::string path_of(const McpttId& user, std::string_view resource) {
  return fmt::format("users/{}/{}", percent_encode(user.str()), resource);
}

std::string one_line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return text;
}

}  // namespace mcptt::ctl
