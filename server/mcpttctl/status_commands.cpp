#include <fmt/core.h>

#include <algorithm>

#include "server/mcpttctl/subcommands.hpp"
#include "server/mcpttctl/table.hpp"

namespace mcptt::ctl {
namespace {

std::string counts_in_words(const boost::json::object& counts) {
  std::string text;
  for (const auto& [name, count] : counts) {
    if (count != 0)
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", serialize(count), std::string_view(name));
  }
  return text.empty() ? "none" : text;
}

std::string mean_setup_time(const boost::json::object& setup) {
  const auto number = [&](std::string_view name) {
    const auto* member = setup.if_contains(name);
    return member != nullptr && member->is_number() ? member->to_number<double>() : 0.0;
  };
  if (number("count") == 0) return "";
  return fmt::format("{:.1f} ms on average", 1000 * number("seconds") / number("count"));
}

std::vector<TableRow> overview_rows(const boost::json::object& overview) {
  const auto of = [&](std::string_view name) { return text_of(overview, name); };
  const auto up = [](bool is_up) { return is_up ? "up" : "DOWN"; };
  std::vector<TableRow> rows{
      {"Node", fmt::format("{}: mcpttd {}, {}, for {}", of("node"), of("version"), of("mode"), of("domain"))},
      {"State",
       fmt::format("{}; started {}", is_true(overview, "draining") ? "DRAINING" : "serving", of("started"))},
      {"Database", fmt::format("{}, {} waiting", up(is_true(overview, "store_up")), of("store_queue"))},
      {"Token", is_true(overview, "may_write") ? "may write" : "read-only"},
      {"Users", of("users")},
      {"Devices", of("bindings")},
      {"Aliases held", of("activations")},
      {"Sessions", of("sessions")},
      {"Calls now", of("live_calls")},
      {"Emergencies", of("emergencies")},
      {"Calls ended", counts_in_words(object_in(overview, "calls"))},
      {"Set-up time", mean_setup_time(object_in(overview, "setup"))},
      {"Floor grants", of("floor_grants")},
      {"Packets", fmt::format("{} relayed, {} dropped", of("relayed_packets"), of("dropped_packets"))}};
  for (const auto& refusal : objects_in(overview, "refusals")) {
    rows.push_back({"Warning " + text_of(refusal, "warning"),
                    fmt::format("{} ({})", text_of(refusal, "count"), text_of(refusal, "text"))});
  }
  for (const auto& node : objects_in(overview, "nodes")) {
    if (!is_true(node, "own"))
      rows.push_back({"Other node", fmt::format("{} is {}", text_of(node, "name"), up(is_true(node, "up")))});
  }
  for (const auto& hop : objects_in(overview, "next_hops"))
    rows.push_back({"Next hop", fmt::format("{} is {}", text_of(hop, "hop"), up(is_true(hop, "up")))});
  return rows;
}

bool all_is_up(const boost::json::object& overview) {
  const auto up = [](const boost::json::object& item) { return is_true(item, "up"); };
  return is_true(overview, "store_up") && !is_true(overview, "draining") &&
         std::ranges::all_of(objects_in(overview, "nodes"), up) &&
         std::ranges::all_of(objects_in(overview, "next_hops"), up);
}

Result<Exit> show_status(AdminClient& server, const Invocation& given) {
  const auto overview = server.get("overview").and_then(parse_object);
  if (!overview) return fail(overview);
  if (given.json) {
    report(given, "", *overview);
  } else {
    print_table(overview_rows(*overview));
  }
  return all_is_up(*overview) ? Exit::done : Exit::no;
}

Result<Exit> show_openapi(AdminClient& server, const Invocation& /*given*/) {
  return server.get("openapi.json").map([](const std::string& document) {
    fmt::print("{}", document);
    return Exit::done;
  });
}

}  // namespace

Subcommands status_commands() {
  return {
      {.name = "status",
       .summary = "Show how this node is doing",
       .details =
           "Counts run from the node's start. With --exit-code, the status is 3 while it drains, or while\n"
           "the database, another node or a next hop is down.",
       .examples = {"", "--exit-code >/dev/null || echo unwell"},
       .run = show_status},
      {.name = "openapi",
       .summary = "Print the description of the server's API",
       .details = "It is an OpenAPI document, in JSON.",
       .examples = {"> mcpttd-api.json"},
       .run = show_openapi},
  };
}

}  // namespace mcptt::ctl
