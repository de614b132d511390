#include <fmt/core.h>

#include "server/mcpttctl/guarded_document.hpp"
#include "server/mcpttctl/time_span.hpp"

namespace mcptt::ctl {
namespace {

std::string forwarding_in_words(const McpttId& user, const boost::json::object& rule) {
  const std::string condition = text_of(rule, "condition");
  if (condition.empty()) return fmt::format("Calls to {} are not forwarded.", user.str());
  const std::string where = fmt::format(
      "to {}{} {}", is_true(rule, "target_is_alias") ? "the alias " : "", text_of(rule, "target"),
      condition == "immediate" ? "at once"
                               : "after " + text_of(rule, "no_answer_timeout") + " s without an answer");
  if (is_true(rule, "on") && is_true(rule, "allowed"))
    return fmt::format("Calls to {} go {}.", user.str(), where);
  return fmt::format("Calls to {} are not forwarded. They would go {}, but {}.", user.str(), where,
                     is_true(rule, "allowed") ? "forwarding is switched off"
                                              : "allow-call-forwarding is not granted (see --allow)");
}

Result<Exit> print_forwarding(AdminClient& server, const Invocation& given, const McpttId& user) {
  return server.get(path_of(user, "forwarding"))
      .and_then(parse_object)
      .map([&](const boost::json::object& rule) {
        return report(given, forwarding_in_words(user, rule), rule);
      });
}

Result<Exit> show_forwarding(AdminClient& server, const Invocation& given) {
  return server.user_named(given.arguments.front()).and_then([&](const McpttId& user) {
    return print_forwarding(server, given, user);
  });
}

Result<Exit> set_forwarding(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  const auto target = server.user_named(given.arguments.back());
  if (!target) return fail(target);
  const auto wait = parse_span(given.value("--no-answer"));
  boost::json::object rule{{"condition", wait ? "no-answer" : "immediate"},
                           {"target", target->str()},
                           {"target_is_alias", given.has("--alias")}};
  if (wait) rule["no_answer_timeout"] = wait->count();
  if (given.has("--allow")) rule["allowed"] = true;
  http::Request request{
      "PUT", path_of(*user, "forwarding"), {{"Content-Type", "application/json"}}, serialize(rule)};
  return server.send(guarded(std::move(request), given)).and_then([&](const auto&) {
    return print_forwarding(server, given, *user);
  });
}

Result<Exit> end_forwarding(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  return server.send(guarded({"DELETE", path_of(*user, "forwarding")}, given)).and_then([&](const auto&) {
    return print_forwarding(server, given, *user);
  });
}

}  // namespace

Subcommands forwarding_commands() {
  return {
      {.name = "forwarding show",
       .arguments = "USER",
       .summary = "Tell where a user's calls are forwarded",
       .details = "It also tells why a rule that is stored has no effect.",
       .examples = {"bob"},
       .run = show_forwarding},
      {.name = "forwarding set",
       .arguments = "USER TARGET",
       .summary = "Forward a user's calls",
       .details = "They go to TARGET at once, unless --no-answer is given. The rule has effect only for a "
                  "user with\n"
                  "the permission allow-call-forwarding.",
       .examples = {"bob carol --allow", "bob medic --alias --no-answer 20s"},
       .options = {{"--no-answer", "SPAN", "Only after ringing for this long, as 20s"},
                   {"--alias", "", "TARGET is a functional alias"},
                   {"--allow", "", "Also grant allow-call-forwarding"},
                   if_match_option},
       .run = set_forwarding},
      {.name = "forwarding off",
       .arguments = "USER",
       .summary = "Stop forwarding a user's calls",
       .details = "The rule is removed. The permission stays.",
       .examples = {"bob"},
       .options = {if_match_option},
       .run = end_forwarding},
  };
}

}  // namespace mcptt::ctl
