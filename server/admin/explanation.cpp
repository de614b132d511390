#include "server/admin/explanation.hpp"

#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

http::Response explain(const Exchange& exchange) {
  const auto caller = McpttId::parse(exchange.parameter("from"));
  const auto callee = McpttId::parse(exchange.parameter("to"));
  if (!caller || !callee)
    return http::problem(400, std::string(caller ? "to" : "from") + " must be a sip: or tel: URI");
  const auto decision = exchange.node.explain(*caller, *callee);
  if (decision) return json_response({{"allowed", true}});
  const sip::Refusal& refusal = decision.error();
  const auto warning = static_cast<int>(refusal.warning);
  return json_response({{"allowed", false},
                        {"status", refusal.status},
                        {"warning", warning == 0 ? json::value() : json::value(warning)},
                        {"reason", refusal.explain()}});
}

void get_explanation(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) { request.respond(explain(request)); });
}

}  // namespace

AdminRoutes explanation_routes() { return {{"GET", "/api/v1/explain", get_explanation}}; }

}  // namespace mcptt::server
