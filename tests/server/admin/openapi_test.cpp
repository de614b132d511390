// The served OpenAPI document, held against the routes and their answers.
#include <regex>

#include "tests/server/admin/api_fixture.hpp"
#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class Description : public WithApi<WithSessions> {
 protected:
  using Value = boost::json::value;

  const Value& resolved(const Value& part) const {
    const auto* reference = part.as_object().if_contains("$ref");
    return reference == nullptr ? part : document.at_pointer(reference->as_string().subview(1));
  }

  const Value& operation(std::string_view method, std::string_view path) const {
    return document.at("paths").at(path).at(to_lower(method));
  }

  static bool is_of_type(const Value& value, const Value& type) {
    if (type.is_array())
      return std::ranges::any_of(type.get_array(), [&](const Value& one) { return is_of_type(value, one); });
    if (value.is_number()) return type == "number" || (type == "integer" && !value.is_double());
    return type.as_string() == (value.is_bool() ? "boolean" : to_string(value.kind()));
  }

  // Stricter than JSON Schema: a member that is not described is a fault too.
  std::string member_faults(const boost::json::object& members, const boost::json::object& schema) const {
    std::string faults;
    const auto& described = schema.at("properties").as_object();
    for (const auto& member : members) {
      const auto* its_schema = described.if_contains(member.key());
      const auto fault =
          its_schema != nullptr ? faults_of(member.value(), *its_schema) : " is not described;";
      if (!fault.empty()) faults.append("/").append(member.key()).append(fault);
    }
    if (!schema.contains("required")) return faults;
    for (const auto& name : schema.at("required").as_array()) {
      if (!members.contains(name.as_string())) faults.append(" lacks ").append(name.as_string());
    }
    return faults;
  }

  std::string faults_of(const Value& value, const Value& reference) const {
    const auto& schema = resolved(reference).as_object();
    if (const auto* choices = schema.if_contains("anyOf")) {
      const auto fits = [&](const Value& one) { return faults_of(value, one).empty(); };
      return std::ranges::any_of(choices->as_array(), fits) ? "" : " fits no choice;";
    }
    if (schema.contains("type") && !is_of_type(value, schema.at("type"))) return " has another type;";
    if (schema.contains("enum") && std::ranges::count(schema.at("enum").as_array(), value) == 0)
      return " has another value;";
    if (value.is_object() && schema.contains("properties")) return member_faults(value.get_object(), schema);
    std::string faults;
    if (!value.is_array() || !schema.contains("items")) return faults;
    for (const auto& item : value.get_array()) faults += faults_of(item, schema.at("items"));
    return faults;
  }

  // `item` stands for {name}, unless that is a user or an alias.
  std::string target_of(std::string_view path) const {
    auto target = std::regex_replace(std::string(path), std::regex(R"(\{user\})"), uri_of("bob"));
    target = std::regex_replace(target, std::regex(R"(\{alias\})"), desk.str());
    return std::regex_replace(target, std::regex(R"(\{\w+\})"), item);
  }

  void expect_described(std::string_view method, std::string_view path,
                        const http::Response& response) const {
    SCOPED_TRACE(std::string(method).append(" ").append(path).append(" gave ").append(response.body, 0, 300));
    const auto* entry =
        operation(method, path).at("responses").as_object().if_contains(std::to_string(response.status));
    ASSERT_NE(entry, nullptr) << response.status << " is not described";
    const auto& described = resolved(*entry).as_object();
    EXPECT_EQ(described.contains("headers") && described.at("headers").as_object().contains("ETag"),
              http::find_header(response.headers, "ETag").has_value());
    EXPECT_EQ(http::find_header(response.headers, "Cache-Control"), "no-store");
    EXPECT_EQ(http::find_header(response.headers, "X-Content-Type-Options"), "nosniff");
    ASSERT_EQ(described.contains("content"), !response.body.empty());
    if (response.body.empty()) return;
    const auto* content =
        described.at("content").as_object().if_contains(cut(response.content_type, ';').first);
    ASSERT_NE(content, nullptr) << response.content_type << " is not described";
    if (!response.content_type.ends_with("json")) return;
    EXPECT_EQ(faults_of(json_of(response), content->at("schema")), "");
  }

  // A list must have something in it, or it would show nothing of its items.
  http::Response succeed(const std::string& method, const std::string& path, const std::string& query = {},
                         const std::string& body = {}) {
    auto response = ask(method, target_of(path) + query, body);
    EXPECT_EQ(response.status / 100, 2U) << method << " " << path << ": " << response.body;
    EXPECT_THAT(response.body, Not(HasSubstr(R"("items":[])"))) << path;
    expect_described(method, path, response);
    succeeded.insert(method + " " + path);
    return response;
  }

  // The console's files are no part of the API.
  static server::AdminRoutes routes() {
    auto all = server::admin_routes();
    std::erase_if(all,
                  [](const auto& route) { return route.path == "/" || route.path.starts_with("/console"); });
    return all;
  }

  std::set<std::string> operations() const {
    std::set<std::string> all;
    for (const auto& path : document.at("paths").as_object()) {
      for (const auto& method : path.value().as_object()) {
        std::string name(method.key());
        for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
        all.insert(name.append(" ").append(path.key()));
      }
    }
    return all;
  }

  User& alice = add_with_sessions(restricted_alice());
  const Value document = json_of(ask("GET", "/api/v1/openapi.json", {}, ""));
  std::string item = "0";
  std::set<std::string> succeeded;
};

TEST_F(Description, HasEveryRouteAndNoOther) {
  std::set<std::string> served;
  for (const auto& route : routes()) served.insert(std::string(route.method).append(" ").append(route.path));
  EXPECT_THAT(operations(), testing::ContainerEq(served));
}

TEST_F(Description, HasEachRoutesParametersAndAnyOtherIsRefused) {
  for (const auto& route : routes()) {
    if (!route.path.starts_with("/api/")) continue;
    SCOPED_TRACE(route.path);
    std::map<std::string_view, std::vector<std::string_view>> described;
    auto asked = operation(route.method, route.path).as_object();
    asked.emplace("parameters", boost::json::array());
    for (const auto& one : asked.at("parameters").as_array())
      described[resolved(one).at("in").as_string()].push_back(resolved(one).at("name").as_string());
    EXPECT_THAT(described["query"],
                testing::UnorderedElementsAreArray(split(route.parameters.value_or(""), " ")));
    EXPECT_EQ(described["path"], split(cut(cut(route.path, '{').second, '}').first, " "));
    const auto response = ask(std::string(route.method), target_of(route.path) + "?colour=red");
    EXPECT_EQ(fault_of(response), "400 colour");
    expect_described(route.method, route.path, response);
  }
}

TEST_F(Description, EveryReferenceLeadsSomewhere) {
  const std::string text = serialize(document);
  const std::regex reference(R"re("\$ref":"#([^"]+)")re");
  const std::vector<std::string> pointers(std::sregex_token_iterator(text.begin(), text.end(), reference, 1),
                                          {});
  ASSERT_FALSE(pointers.empty());
  for (const auto& pointer : pointers) {
    boost::json::error_code error;
    EXPECT_NE(document.find_pointer(pointer, error), nullptr) << pointer;
  }
}

TEST_F(Description, EveryRouteNeedsATokenAndEveryWriteTheAdmins) {
  for (const auto& route : routes()) {
    const bool open = operation(route.method, route.path).as_object().contains("security");
    EXPECT_EQ(open, !route.path.starts_with("/api/") || route.path.ends_with("/openapi.json")) << route.path;
    const auto status_with = [&](const char* authorization) {
      const auto response = ask(std::string(route.method), target_of(route.path), {}, authorization);
      expect_described(route.method, route.path, response);
      return response.status;
    };
    for (const auto* wrong : {"", "Bearer wrong"})
      EXPECT_EQ(status_with(wrong), open ? 200U : 401U) << route.path;
    const unsigned reading = status_with("Bearer read-token");
    EXPECT_NE(reading, 401U) << route.path;
    EXPECT_EQ(reading == 403, route.method != "GET") << route.path;
  }
  EXPECT_TRUE(listed("/api/v1/audit-records", "id").empty());
}

TEST_F(Description, AFaultyAnswerWouldBeNoticed) {
  const Value& session = document.at_pointer("/components/schemas/Session");
  EXPECT_EQ(
      faults_of(boost::json::parse(R"({"id": 1, "mcptt_id": "", "client_id": "", "more": 1})"), session),
      "/id has another type;/more is not described; lacks in_call");
}

TEST_F(Description, EveryRouteSucceedsAsDescribed) {
  auto& bob = add_holder({"bob"});
  const std::string user = "/api/v1/users/{user}";
  for (const auto* body : {"", R"({"seconds": 60})"}) succeed("PUT", user + "/trace", {}, body);
  bob.call(bob);
  alice.call(add_user("carol"));
  alice.call(bob);
  network.advance(1s);
  succeed("PUT", "/api/v1/service-config", {}, succeed("GET", "/api/v1/service-config").body);
  succeed("PUT", user + "/profile", {}, succeed("GET", user + "/profile").body);
  succeed("PATCH", user + "/profile", {}, succeed("GET", user + "/profile", "?format=json").body);
  succeed("PUT", user + "/designated-device", {}, R"({"client_id": "urn:uuid:1"})");
  succeed("PUT", user + "/forwarding", {}, R"({"condition": "no-answer", "target": "tel:+15550100"})");
  for (const auto* path : {"/healthz", "/readyz", "/metrics"}) succeed("GET", path);
  for (const std::string path : {"openapi.json", "overview", "users/{user}", "users/{user}/forwarding",
                                 "users/{user}/designated-device", "bindings", "sessions", "aliases",
                                 "aliases/{alias}", "call-records", "audit-records"})
    succeed("GET", "/api/v1/" + path);
  succeed("GET", "/api/v1/users", "?profiles=true");
  for (const auto* to : {"bob", "carol"})
    succeed("GET", "/api/v1/explain", "?from=" + uri_of("alice") + "&to=" + uri_of(to));

  const auto call = json_of(succeed("GET", "/api/v1/calls")).at_pointer("/items/0");
  item = call.at("id").as_string();
  succeed("DELETE", "/api/v1/calls/{id}");
  succeed("GET", "/api/v1/traces");
  for (const std::string form : {"", ".pcap"}) {
    succeed("GET", std::string(user).append("/trace").append(form));
    succeed("GET", "/api/v1/ladder" + form, "?call_id=" + percent_encode(call.at("call_id").as_string()));
  }
  succeed("DELETE", user + "/trace");
  for (const bool dry_run : {true, false}) {
    const std::string one = "/api/v1/imports/{id}";
    const auto options = serialize(boost::json::object{{"dry_run", dry_run}});
    item = json_of(succeed("POST", "/api/v1/imports", {}, options)).at("id").as_string();
    succeed("POST", one + "/items", {},
            R"({"items": [{"user": "sip:carol@mcptt.example.org", "patch": {"enabled": false}}]})");
    if (!dry_run) succeed("POST", one + "/commit", {}, R"({"items": 1})");
    for (const auto* method : {"GET", "DELETE"}) succeed(method, one);
  }
  succeed("DELETE", "/api/v1/aliases/{alias}/holders", "?user=" + uri_of("bob"));
  for (const auto* part : {"/forwarding", "/designated-device", "/bindings", "/profile"})
    succeed("DELETE", user + part);
  EXPECT_THAT(succeeded, testing::ContainerEq(operations()));
}

}  // namespace
}  // namespace mcptt::test
