#include <fmt/core.h>

#include "server/mcpttctl/subcommands.hpp"

namespace mcptt::ctl {
namespace {

std::string verdict_of(const boost::json::object& decision) {
  if (is_true(decision, "allowed")) return "allowed";
  const std::string warning = text_of(decision, "warning");
  return fmt::format("refused with {}{}: {}", text_of(decision, "status"),
                     warning.empty() ? "" : ", warning " + warning, text_of(decision, "reason"));
}

void print_reasoning(const boost::json::object& decision) {
  const auto line = [&](std::string_view lead, std::string_view member) {
    const std::string text = text_of(decision, member);
    if (!text.empty()) fmt::print("{}{}\n", lead, one_line(text));
  };
  line("", "summary");
  for (const auto& step : objects_in(decision, "steps"))
    fmt::print("  {}  {}\n", is_true(step, "ok") ? "ok" : "NO", one_line(text_of(step, "text")));
  line("Decided by: ", "element");
  line("Rings at: ", "ends_at");
}

Result<std::string> explain_path(AdminClient& server, const Invocation& given) {
  std::string path = "explain";
  std::map<std::string_view, std::string> people{{"from", given.arguments.front()},
                                                 {"to", given.arguments.back()}};
  for (const std::string_view option : {"--transfer", "--forwarding"}) {
    if (!given.has(option)) continue;
    add_parameter(path, "action", option.substr(2));
    people["party"] = given.value(option);
  }
  if (given.has("--as")) people["as"] = given.value("--as");
  if (given.has("--mode")) add_parameter(path, "mode", given.value("--mode"));
  for (const auto& [parameter, name] : people) {
    const auto user = server.user_named(name);
    if (!user) return fail(user);
    add_parameter(path, parameter, user->str());
  }
  add_parameter(path, "alias", given.has("--alias") ? "true" : "");
  return path;
}

Result<Exit> explain(AdminClient& server, const Invocation& given) {
  const auto decision = explain_path(server, given)
                            .and_then([&](const std::string& path) { return server.get(path); })
                            .and_then(parse_object);
  if (!decision) return fail(decision);
  report(given, verdict_of(*decision), *decision);
  if (!given.json) print_reasoning(*decision);
  // A forwarded call is refused on the wire, and yet gets through.
  return is_true(*decision, "allowed") || !text_of(*decision, "ends_at").empty() ? Exit::done : Exit::no;
}

}  // namespace

Subcommands explain_commands() {
  return {
      {.name = "explain",
       .arguments = "FROM TO",
       .summary = "Tell whether a call, a transfer or a forwarding would succeed now, and why",
       .details =
           "The first line is the verdict. Then come the checks, the profile element that decides, and who\n"
           "would be rung in the end. Nothing is changed. With --exit-code, the status is 3 when nobody "
           "would\n"
           "be rung.",
       .examples = {"dave alice", "alice medic --alias", "alice carol --transfer bob"},
       .options = {{"--alias", "", "TO is a functional alias"},
                   {"--as", "ALIAS", "The caller uses this functional alias"},
                   {"--mode", "MODE", "The caller asks for automatic, manual or forced commencement"},
                   {"--transfer", "PARTY", "FROM is in a call with PARTY, and transfers them to TO", "",
                    "--forwarding"},
                   {"--forwarding", "PARTY", "FROM is rung by PARTY, and forwards the call to TO"}},
       .run = explain},
  };
}

}  // namespace mcptt::ctl
