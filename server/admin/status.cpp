#include "server/admin/status.hpp"

#include <numeric>

#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

http::Response plain_answer(std::string text) {
  return {.content_type = "text/plain; charset=utf-8", .body = std::move(text)};
}

// The signalling loop runs only once the store is loaded and every socket is open.
http::Response readiness(const Exchange& exchange) {
  return exchange.node.is_draining() ? http::problem(503, "this node is draining") : plain_answer("ready\n");
}

void overview_of_calls(json::object& overview, const CallStatistics& calls) {
  auto& outcomes = overview["calls"].emplace_object();
  for (std::size_t i = 0; i < outcome_names.size(); ++i)
    outcomes[outcome_names.at(i)] = calls.by_outcome.at(i);
  auto& refusals = overview["refusals"].emplace_array();
  for (const auto& [warning, count] : calls.by_warning) {
    refusals.push_back(json::object{
        {"warning", static_cast<int>(warning)}, {"text", sip::refusal(warning).text}, {"count", count}});
  }
  const auto timed = std::accumulate(calls.setup_times.begin(), calls.setup_times.end(), std::uint64_t{0});
  overview["setup"] = json::object{{"count", timed}, {"seconds", calls.setup_seconds}};
}

void overview_of_neighbours(json::object& overview, const Node& node) {
  auto& nodes = overview["nodes"].emplace_array();
  const auto add = [&](std::string_view name, std::string_view uri, bool own, bool up) {
    // The parameter that tells one start of a node from the next means nothing to people.
    const auto address = http::valid_utf8(uri.substr(0, uri.find(";start=")));
    nodes.push_back(
        json::object{{"name", http::valid_utf8(name)}, {"uri", address}, {"own", own}, {"up", up}});
  };
  const auto& own = node.members().own();
  add(node.settings().cluster.name, own ? own->uri : "sip:" + node.listening().front().address.to_string(),
      true, true);
  for (const auto& [name, member] : node.members().all())
    add(name, member->entry.uri, false, member->is_in_service());
  auto& hops = overview["next_hops"].emplace_array();
  for (const auto& [hop, up] : node.endpoint().next_hops().states())
    hops.push_back(json::object{{"hop", hop}, {"up", up}});
}

http::Response node_overview(const Exchange& exchange) {
  const Node& node = exchange.node;
  const MediaCounters media = node.media_counters();
  json::object overview{
      {"node", http::valid_utf8(node.settings().cluster.name)},
      {"version", MCPTT_VERSION},
      {"mode", node.settings().ims ? "ims" : "standalone"},
      {"domain", node.settings().domain},
      {"time", fine_timestamp(node.loop().clock().wall())},
      {"started", timestamp(exchange.started)},
      {"draining", node.is_draining()},
      {"store_up", node.store().is_up()},
      {"store_queue", node.store().queue_length()},
      {"may_write", exchange.may_write},
      {"users", node.directory().users()},
      {"bindings", node.bindings().size()},
      {"activations", node.activations().size()},
      {"sessions", node.sessions().size()},
      {"live_calls", node.calls().size()},
      {"emergencies", node.emergencies()},
      {"floor_grants", media.floor_grants},
      {"relayed_packets", media.relayed},
      {"dropped_packets", std::accumulate(media.drops.begin(), media.drops.end(), std::uint64_t{0})}};
  overview_of_calls(overview, node.call_statistics());
  overview_of_neighbours(overview, node);
  return json_response(overview);
}

template <auto Answer>
void answer_from_node(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) { request.respond(Answer(request)); });
}

}  // namespace

AdminRoutes status_routes() {
  return {{"GET", "/healthz", [](const Exchange& exchange) { exchange.respond(plain_answer("ok\n")); }},
          {"GET", "/readyz", answer_from_node<readiness>},
          {"GET", "/api/v1/overview", answer_from_node<node_overview>, ""}};
}

}  // namespace mcptt::server
