#pragma once

#include <boost/json.hpp>

#include "server/admin/api.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {

// "/api/v1/users/sip%3Abob%40mcptt.example.org"
inline std::string user_path(std::string_view name) {
  return "/api/v1/users/" + percent_encode(uri_of(name));
}

inline boost::json::value json_of(const http::Response& response) {
  return boost::json::parse(response.body);
}

// A problem's status and field, as "400 limit".
inline std::string fault_of(const http::Response& response) {
  const auto status = std::to_string(response.status);
  if (response.content_type != "application/problem+json") return status + " without a problem";
  const auto problem = json_of(response).as_object();
  return problem.contains("field") ? status + " " + std::string(problem.at("field").as_string()) : status;
}

// Adds the first node's admin API to a fixture that is a System. The server must have started, as it does
// with the first user or peer.
template <class Base = System>
class WithApi : public Base {
 protected:
  using Headers = std::vector<http::Header>;
  using Answer = std::shared_ptr<std::optional<http::Response>>;

  WithApi() { this->server.settings.admin.read_token = "read-token"; }

  // The answer comes as the network runs. Without an Authorization header, the admin token is sent.
  Answer begin(std::string method, std::string target, std::string body = {}, Headers headers = {}) {
    if (!http::find_header(headers, "Authorization"))
      headers.push_back({"authorization", "Bearer admin-token"});
    if (served_ != &this->server.node()) {
      served_ = &this->server.node();
      api_ = server::admin_api(*served_, this->server.log());
    }
    auto answer = std::make_shared<std::optional<http::Response>>();
    api_({std::move(method), std::move(target), std::move(headers), std::move(body), "192.0.2.99"},
         [answer](http::Response response) { *answer = std::move(response); });
    return answer;
  }

  http::Response ask_with(Headers headers, std::string method, std::string target, std::string body = {}) {
    const auto answer = begin(std::move(method), std::move(target), std::move(body), std::move(headers));
    this->network.settle();
    return answer->value();
  }

  http::Response ask(std::string method, std::string target, std::string body = {},
                     std::string authorization = "Bearer admin-token") {
    return ask_with({{"authorization", std::move(authorization)}}, std::move(method), std::move(target),
                    std::move(body));
  }

  boost::json::value get(std::string target) { return json_of(ask("GET", std::move(target))); }

  // That member of each item, over all pages.
  std::vector<std::string> listed(const std::string& target, std::string_view member) {
    std::vector<std::string> values;
    const auto more = target + (target.find('?') == std::string::npos ? "?after=" : "&after=");
    for (auto page = get(target);; page = get(more + percent_encode(page.at("next").as_string()))) {
      for (const auto& item : page.at("items").as_array()) values.emplace_back(item.at(member).as_string());
      if (page.at("next").is_null()) return values;
    }
  }

 private:
  server::Node* served_ = nullptr;
  http::Handler api_;
};

using ApiFixture = WithApi<>;

}  // namespace mcptt::test
