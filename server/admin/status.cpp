#include "server/admin/status.hpp"

#include "server/admin/json.hpp"
#include "stack/base/text.hpp"
#include "stack/base/time_text.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

http::Response plain(std::string text) {
  return {.content_type = "text/plain; charset=utf-8", .body = std::move(text)};
}

// RFC 3339
json::value timestamp(const std::optional<WallTime>& time) {
  return time ? json::value(utc_text(*time) + "Z") : json::value();
}

// A page is built on the signalling loop, so it is kept short.
Result<std::size_t> page_size(const Exchange& exchange) {
  constexpr std::size_t usual = 100;
  constexpr std::size_t most = 1000;
  const auto text = exchange.parameter("limit");
  const auto size = text.empty() ? usual : parse_number<std::size_t>(text).value_or(0);
  if (size == 0 || size > most) return fail("limit must be a number from 1 to 1000");
  return size;
}

http::Response page(json::array items, const std::string& next) {
  return json_response(
      {{"items", std::move(items)}, {"next", next.empty() ? json::value() : json::value(next)}});
}

json::object call_item(const CallRecord& call) {
  return {{"id", call.session},
          {"caller", call.caller.str()},
          {"callee", call.callee.str()},
          {"alias", call.alias ? json::value(call.alias->str()) : json::value()},
          {"first_to_answer", call.first_to_answer},
          {"emergency", call.emergency},
          {"state", call.answered ? "connected" : "ringing"},
          {"floor_control", call.answered ? json::value(call.floor_control) : json::value()},
          {"started", timestamp(call.started)},
          {"answered", timestamp(call.answered)}};
}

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

http::Response list_calls(const Exchange& exchange) {
  const auto size = page_size(exchange);
  if (!size) return http::problem(400, size.error().message);
  const auto cursor = exchange.parameter("after");
  auto after = cursor.empty() ? 0 : parse_number<std::uint64_t>(cursor);
  if (!after) return http::problem(400, "after must be the next of an earlier page");

  const auto& calls = exchange.node.calls();
  json::array items;
  auto call = calls.upper_bound(*after);
  for (; call != calls.end() && items.size() < *size; ++call) {
    if (!call->second.is_over()) items.push_back(call_item(call->second.record()));
    after = call->first;
  }
  return page(std::move(items), call == calls.end() ? "" : std::to_string(*after));
}

http::Response list_bindings(const Exchange& exchange) {
  const auto size = page_size(exchange);
  if (!size) return http::problem(400, size.error().message);
  const auto cursor = exchange.parameter("after");
  const auto after = cursor.empty() ? McpttId() : McpttId::parse(cursor);
  if (!after) return http::problem(400, "after must be the next of an earlier page");

  const auto bindings = exchange.node.bindings().page(*after, *size);
  json::array items;
  for (const auto* binding : bindings) items.push_back(binding_item(*binding));
  const bool more = !bindings.empty() && !exchange.node.bindings().page(bindings.back()->user, 1).empty();
  return page(std::move(items), more ? bindings.back()->user.str() : "");
}

void answer_from_node(Exchange exchange, http::Response (*answer)(const Exchange&)) {
  on_signalling_loop(std::move(exchange), [answer](Exchange& request) { request.respond(answer(request)); });
}

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param): every route has this signature
void get_health(Exchange exchange) { exchange.respond(plain("ok\n")); }

// The signalling loop runs only once the store is loaded and every socket is open.
void get_readiness(Exchange exchange) {
  answer_from_node(std::move(exchange), [](const Exchange& request) {
    return request.node.is_draining() ? http::problem(503, "this node is draining") : plain("ready\n");
  });
}

void get_calls(Exchange exchange) { answer_from_node(std::move(exchange), list_calls); }

void get_bindings(Exchange exchange) { answer_from_node(std::move(exchange), list_bindings); }

}  // namespace mcptt::server
