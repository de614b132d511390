#include "server/admin/devices.hpp"

#include "server/admin/audit.hpp"
#include "server/admin/json.hpp"
#include "server/admin/parameters.hpp"
#include "server/admin/store_reading.hpp"
#include "server/participating/pre_established_session.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

// A user's items stay on one page.
struct DeviceQuery {
  McpttId user;  // or all
  McpttId after;
  std::size_t limit = 0;
};

json::object binding_item(const Binding& binding) {
  json::object item{{"mcptt_id", binding.user.str()},
                    {"client_id", binding.client.str()},
                    {"public_identity", binding.identity.str()},
                    {"answer_mode", nullptr},
                    {"flow", nullptr},
                    {"route", nullptr},
                    {"authorised", timestamp(binding.authorised_at)},
                    {"expires", timestamp(end_of(binding))}};
  if (binding.answer_mode)
    item["answer_mode"] = *binding.answer_mode == AnswerMode::manual ? "manual" : "automatic";
  if (binding.flow) item["flow"] = ListenAddress{binding.flow->protocol, binding.flow->remote}.to_string();
  if (!binding.node.empty()) item["node"] = http::valid_utf8(binding.node);
  if (!binding.route.empty()) item["route"] = http::valid_utf8(binding.route);
  return item;
}

http::Response list_bindings(const Node& node, const DeviceQuery& query) {
  const Bindings& all = node.bindings();
  const auto bindings = query.user.empty() ? all.page(query.after, query.limit) : all.of(query.user);
  json::array items;
  items.reserve(bindings.size());
  for (const auto* binding : bindings) items.push_back(binding_item(*binding));
  const bool more = query.user.empty() && !bindings.empty() && !all.page(bindings.back()->user, 1).empty();
  return page_response(std::move(items), more ? bindings.back()->user.str() : "");
}

http::Response list_sessions(const Node& node, const DeviceQuery& query) {
  json::array items;
  const auto add_those_of = [&](const McpttId& user) {
    for (const auto& session : node.sessions().of(user)) {
      items.push_back(json::object{{"id", session->name()},
                                   {"mcptt_id", user.str()},
                                   {"client_id", session->client().str()},
                                   {"in_call", session->is_taken()}});
    }
  };
  if (!query.user.empty()) {
    add_those_of(query.user);
    return page_response(std::move(items), "");
  }
  const auto& users = node.sessions().users();
  auto user = users.upper_bound(query.after);
  for (; user != users.end() && items.size() < query.limit; ++user) add_those_of(*user);
  return page_response(std::move(items), user == users.end() ? "" : std::prev(user)->str());
}

template <auto List>
void get_by_user(Exchange exchange) {
  Parameters parameters(exchange);
  const DeviceQuery query{parameters.user("user"), parameters.user("after"), parameters.limit()};
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  on_signalling_loop(std::move(exchange),
                     [query](Exchange& request) { request.respond(List(request.node, query)); });
}

template <class Work>
void for_served_user(Exchange exchange, Work work) {
  on_signalling_loop(std::move(exchange), [work = std::move(work)](Exchange& request) {
    if (request.node.directory().profile(request.user) == nullptr)
      return request.respond(no_such_document(request));
    work(request);
  });
}

void delete_bindings(Exchange exchange) {
  for_served_user(std::move(exchange), [](const Exchange& request) {
    commit(request, db::DeleteBindings{request.user}, {"bindings_deleted"},
           [user = request.user](Node& node) {
             node.log_off(user);
             return http::Response{.status = 204};
           });
  });
}

void get_designated_device(Exchange exchange) {
  for_served_user(std::move(exchange), [](const Exchange& request) {
    const ClientId* client = request.node.directory().designated_device(request.user);
    if (client == nullptr) return request.respond(http::problem(404, "no device is designated"));
    request.respond(json_response({{"client_id", client->str()}}));
  });
}

void designate(Exchange exchange, std::optional<ClientId> client) {
  for_served_user(std::move(exchange), [client = std::move(client)](const Exchange& request) {
    db::Change change = db::DeleteDesignation{request.user};
    if (client) change = db::PutDesignation{request.user, *client};
    commit(request, std::move(change), {"device_designated", client ? client->str() : ""},
           [user = request.user, client](Node& node) {
             node.designate(user, client);
             return http::Response{.status = 204};
           });
  });
}

void put_designated_device(Exchange exchange) {
  auto body = json_object_in(exchange.body);
  if (!body) return exchange.respond(body.error());
  const auto* text = (*body)["client_id"].if_string();
  auto client = text == nullptr ? std::nullopt : ClientId::parse(*text);
  if (!client)
    return exchange.respond(
        http::problem(400, R"(the body must be {"client_id": "urn:uuid:..."})", "client_id"));
  designate(std::move(exchange), std::move(client));
}

void delete_designated_device(Exchange exchange) { designate(std::move(exchange), std::nullopt); }

}  // namespace

AdminRoutes device_routes() {
  return {{"GET", "/api/v1/users/{user}/designated-device", get_designated_device, ""},
          {"PUT", "/api/v1/users/{user}/designated-device", put_designated_device, ""},
          {"DELETE", "/api/v1/users/{user}/designated-device", delete_designated_device, ""},
          {"DELETE", "/api/v1/users/{user}/bindings", delete_bindings, ""},
          {"GET", "/api/v1/bindings", get_by_user<list_bindings>, "user limit after"},
          {"GET", "/api/v1/sessions", get_by_user<list_sessions>, "user limit after"}};
}

}  // namespace mcptt::server
