#include "server/admin/live_calls.hpp"

#include "server/admin/audit.hpp"
#include "server/admin/json.hpp"
#include "server/admin/parameters.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

// Calls have no index by user or ID, which every call would pay for. So they are gone through in slices,
// between which the loop does its other work.
struct CallScan {
  std::uint64_t after = 0;
  std::function<bool(const Exchange&, std::uint64_t number, const CallRecord&)> visit;  // false ends it
  std::function<void(const Exchange&)> at_end;                                          // unless that did

  void operator()(Exchange& exchange) {
    constexpr int slice = 1000;
    const auto& calls = exchange.node.calls();
    auto call = calls.upper_bound(after);
    for (int seen = 0; call != calls.end() && seen < slice; ++call, ++seen) {
      after = call->first;
      if (!call->second.is_over() && !visit(exchange, after, call->second.record())) return;
    }
    if (call == calls.end()) return at_end(exchange);
    on_signalling_loop(std::move(exchange), *this);
  }
};

json::object live_call_item(const CallRecord& call) {
  return {{"id", call.session},
          {"call_id", http::valid_utf8(call.reference)},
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

void get_calls(Exchange exchange) {
  Parameters parameters(exchange);
  const McpttId user = parameters.user("user");
  const std::size_t limit = parameters.limit();
  CallScan scan{parameters.number("after", 0, UINT64_MAX).value_or(0)};
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  const auto items = std::make_shared<json::array>();
  scan.visit = [items, user, limit](const Exchange& request, std::uint64_t number, const CallRecord& call) {
    if (!user.empty() && call.caller != user && call.callee != user) return true;
    if (items->size() == limit) {
      request.respond(page_response(std::move(*items), std::to_string(number - 1)));
      return false;
    }
    items->push_back(live_call_item(call));
    return true;
  };
  scan.at_end = [items](const Exchange& request) { request.respond(page_response(std::move(*items), "")); };
  on_signalling_loop(std::move(exchange), std::move(scan));
}

bool release_if_named(const Exchange& request, std::uint64_t number, const CallRecord& call) {
  if (call.session != request.item) return true;
  audit(request,
        {"call_released", "callee=" + call.callee.str() + " call_id=" + call.reference, call.caller.str()});
  request.node.release_call(number);
  request.respond({.status = 204});
  return false;
}

void delete_call(Exchange exchange) {
  on_signalling_loop(std::move(exchange),
                     CallScan{.visit = release_if_named, .at_end = [](const Exchange& request) {
                                request.respond(http::problem(404, "this node has no such call"));
                              }});
}

}  // namespace

AdminRoutes live_call_routes() {
  return {{"GET", "/api/v1/calls", get_calls, "user limit after"},
          {"DELETE", "/api/v1/calls/{id}", delete_call, ""}};
}

}  // namespace mcptt::server
