#include "server/admin/alias_holders.hpp"

#include "server/admin/audit.hpp"
#include "server/admin/json.hpp"
#include "server/admin/parameters.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

// Of one alias, and about that of a page, which is built on the signalling loop.
constexpr std::size_t most_holders_shown = 1000;

json::object alias_item(const Node& node, const FunctionalAlias& alias,
                        const policy::AliasDefinition& definition) {
  const auto all = node.activations().holders_of(alias);
  json::object item{
      {"alias", alias.str()}, {"max_holders", definition.most_holders}, {"holder_count", all.size()}};
  auto& holders = item["holders"].emplace_array();
  for (const auto& held : all.first(std::min(all.size(), most_holders_shown))) {
    holders.push_back(json::object{
        {"mcptt_id", held.user.str()}, {"client_id", held.client.str()}, {"since", timestamp(held.since)}});
  }
  return item;
}

// The size of the service configuration bounds the search.
http::Response list_aliases(const Exchange& exchange) {
  Parameters parameters(exchange);
  const auto wanted = to_lower(parameters.text("search"));
  const auto after = FunctionalAlias::parse(parameters.user("after").str()).value_or(FunctionalAlias());
  const std::size_t limit = parameters.limit();
  if (parameters.fault()) return *parameters.fault();

  const auto& aliases = exchange.node.directory().service_config().aliases;
  json::array items;
  std::size_t holders = 0;
  for (auto one = aliases.upper_bound(after); one != aliases.end(); ++one) {
    if (to_lower(one->first.str()).find(wanted) == std::string::npos) continue;
    if (items.size() == limit || holders >= most_holders_shown)
      return page_response(std::move(items), std::prev(one)->first.str());
    items.push_back(alias_item(exchange.node, one->first, one->second));
    holders += exchange.node.activations().holders_of(one->first).size();
  }
  return page_response(std::move(items), "");
}

void get_aliases(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) { request.respond(list_aliases(request)); });
}

template <auto Work>
void for_defined_alias(Exchange exchange) {
  const auto alias = FunctionalAlias::parse(exchange.item);
  if (!alias)
    return exchange.respond(http::problem(400, "the alias in the path is not a sip: or tel: URI", "alias"));
  on_signalling_loop(std::move(exchange), [alias = *alias](Exchange& request) {
    if (!request.node.directory().service_config().aliases.contains(alias))
      return request.respond(http::problem(404, "the service configuration has no alias " + alias.str()));
    Work(request, alias);
  });
}

void show_alias(const Exchange& exchange, const FunctionalAlias& alias) {
  const Node& node = exchange.node;
  exchange.respond(
      json_response(alias_item(node, alias, node.directory().service_config().aliases.at(alias))));
}

void take_alias_away(const Exchange& exchange, const FunctionalAlias& alias) {
  Parameters parameters(exchange);
  const McpttId user = parameters.user("user");
  if (user.empty()) parameters.refuse("user", "must name the holder");
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  if (!exchange.node.activations().holds(user, alias))
    return exchange.respond(http::problem(404, user.str() + " does not hold " + alias.str()));
  commit(exchange, db::DeleteActivation{user, alias}, {"alias_withdrawn", alias.str(), user.str()},
         [user, alias](Node& node) {
           node.withdraw_alias(user, alias);
           return http::Response{.status = 204};
         });
}

}  // namespace

AdminRoutes alias_routes() {
  return {{"GET", "/api/v1/aliases", get_aliases, "search limit after"},
          {"GET", "/api/v1/aliases/{alias}", for_defined_alias<show_alias>, ""},
          {"DELETE", "/api/v1/aliases/{alias}/holders", for_defined_alias<take_alias_away>, "user"}};
}

}  // namespace mcptt::server
