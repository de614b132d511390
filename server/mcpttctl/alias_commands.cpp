#include <fmt/core.h>

#include "server/mcpttctl/listing.hpp"

namespace mcptt::ctl {
namespace {

void simplify_alias(boost::json::object& alias) {
  boost::json::array users;
  for (const auto& holder : objects_in(alias, "holders")) users.emplace_back(text_of(holder, "mcptt_id"));
  alias["holders"] = std::move(users);
}

Result<Exit> list_aliases(AdminClient& server, const Invocation& given) {
  std::string path = "aliases";
  const bool searching = !given.arguments.empty();
  if (searching) add_parameter(path, "search", given.arguments.front());
  return print_list(server, given,
                    {.path = path,
                     .columns = "alias max_holders holder_count holders",
                     .if_empty = searching ? "No alias holds that text."
                                           : "The service configuration lists no functional alias.",
                     .simplify = simplify_alias});
}

Result<Exit> list_holders(AdminClient& server, const Invocation& given) {
  return server.user_named(given.arguments.front())
      .and_then([&](const auto& alias) { return server.get("aliases/" + percent_encode(alias.str())); })
      .and_then(parse_object)
      .map([&](const boost::json::object& alias) {
        return print_items(given,
                           {.columns = "mcptt_id client_id since", .if_empty = "Nobody holds that alias."},
                           objects_in(alias, "holders"));
      });
}

Result<Exit> take_alias(AdminClient& server, const Invocation& given) {
  const auto alias = server.user_named(given.arguments.front());
  if (!alias) return fail(alias);
  const auto user = server.user_named(given.arguments.back());
  if (!user) return fail(user);
  std::string path = fmt::format("aliases/{}/holders", percent_encode(alias->str()));
  add_parameter(path, "user", user->str());
  return server.send("DELETE", path).map([&](const auto&) {
    return report(given, fmt::format("{} no longer holds {}.", user->str(), alias->str()),
                  {{"alias", alias->str()}, {"mcptt_id", user->str()}, {"deactivated", true}});
  });
}

}  // namespace

Subcommands alias_commands() {
  return {
      {.name = "aliases",
       .arguments = "[TEXT]",
       .summary = "List the functional aliases, with their holders",
       .details = "They are those of the service configuration. TEXT is any part of the alias.",
       .examples = {"", "dispatcher"},
       .options = {csv_option},
       .run = list_aliases},
      {.name = "holders",
       .arguments = "ALIAS",
       .summary = "List who holds an alias, on which device and since when",
       .details = "It lists at most 1000 holders.",
       .examples = {"medic"},
       .options = {csv_option},
       .run = list_holders},
      {.name = "deactivate",
       .arguments = "ALIAS USER",
       .summary = "Take an alias from one of its holders",
       .details = "The user may activate it again. To prevent that, set aliases-=ALIAS with profile.",
       .examples = {"medic bob"},
       .run = take_alias},
  };
}

}  // namespace mcptt::ctl
