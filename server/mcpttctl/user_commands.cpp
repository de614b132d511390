#include <fmt/core.h>

#include "server/mcpttctl/guarded_document.hpp"
#include "server/mcpttctl/listing.hpp"
#include "server/mcpttctl/table.hpp"

namespace mcptt::ctl {
namespace {

void simplify_user(boost::json::object& user) {
  const auto& rule = object_in(user, "forwarding");
  const bool in_force = is_true(user, "forwards");
  user["forwarding"] = in_force ? text_of(rule, "condition") + " to " + text_of(rule, "target") : "";
}

Result<Exit> list_users(AdminClient& server, const Invocation& given) {
  std::string path = "users?limit=1000";
  const bool searching = !given.arguments.empty();
  if (searching) add_parameter(path, "search", given.arguments.front());
  return print_list(server, given,
                    {.path = path,
                     .columns = "mcptt_id display_name enabled devices aliases forwarding",
                     .if_empty = searching ? "No user's ID holds that text."
                                           : "There are no users yet. Add some with import or create.",
                     .simplify = simplify_user});
}

Result<Exit> show_user(AdminClient& server, const Invocation& given) {
  auto user =
      server.user_named(given.arguments.front())
          .and_then([&](const McpttId& id) { return server.get("users/" + percent_encode(id.str())); })
          .and_then(parse_object);
  if (!user) return fail(user);
  if (given.json) return report(given, "", *user);
  simplify_user(*user);
  print_table({{"MCPTT ID", cell_of(*user, "mcptt_id")},
               {"Name", cell_of(*user, "display_name")},
               {"Enabled", cell_of(*user, "enabled")},
               {"Devices", cell_of(*user, "devices")},
               {"Designated device", cell_of(*user, "designated_device")},
               {"Aliases held", cell_of(*user, "aliases")},
               {"Forwarding", cell_of(*user, "forwarding")}});
  return Exit::done;
}

Result<Exit> delete_user(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  return server.send(guarded({"DELETE", path_of(*user, "profile")}, given)).map([&](const auto&) {
    return report(given, fmt::format("Deleted {}.", user->str()),
                  {{"mcptt_id", user->str()}, {"deleted", true}});
  });
}

Result<Exit> log_off(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  return server.send("DELETE", path_of(*user, "bindings")).map([&](const auto&) {
    return report(given, fmt::format("Logged off every device of {}.", user->str()),
                  {{"mcptt_id", user->str()}, {"logged_off", true}});
  });
}

Result<Exit> designate(AdminClient& server, const Invocation& given) {
  const bool chooses = given.arguments.size() == 2;
  if (chooses && given.has("--none")) return misuse("--none takes the place of CLIENT-ID");
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  const std::string path = path_of(*user, "designated-device");
  if (given.has("--none")) {
    return server.send("DELETE", path).map([&](const auto&) {
      return report(given, fmt::format("Calls to {} go to the device that was authorised last.", user->str()),
                    {{"mcptt_id", user->str()}, {"client_id", nullptr}});
    });
  }
  if (!chooses) {
    return server.get(path).and_then(parse_object).map([&](const boost::json::object& device) {
      const std::string client = text_of(device, "client_id");
      return report(given, client, {{"mcptt_id", user->str()}, {"client_id", client}});
    });
  }
  const std::string& client = given.arguments.back();
  const std::string body = serialize(boost::json::object{{"client_id", client}});
  return server.send("PUT", path, "application/json", body).map([&](const auto&) {
    return report(given, fmt::format("Calls to {} go to {}.", user->str(), client),
                  {{"mcptt_id", user->str()}, {"client_id", client}});
  });
}

Result<Exit> list_bindings(AdminClient& server, const Invocation& given) {
  std::string path = "bindings";
  if (const auto added = add_user_parameter(server, given, "user", path); !added) return fail(added);
  return print_list(
      server, given,
      {.path = path,
       .columns = "mcptt_id client_id answer_mode flow authorised",
       .csv_columns = "expires public_identity route node",
       .if_empty = given.has("--user") ? "That user is not logged on." : "Nobody is logged on."});
}

}  // namespace

Subcommands user_commands() {
  return {
      {.name = "users",
       .arguments = "[TEXT]",
       .summary = "List the users, or search them",
       .details = "TEXT is any part of the MCPTT ID, in any case. DEVICES counts those that are logged on.",
       .examples = {"", "north --csv"},
       .options = {csv_option},
       .run = list_users},
      {.name = "user",
       .arguments = "USER",
       .summary = "Show one user's present state",
       .details = "For what the user may do, see profile. Forwarding is shown only while it is in force.",
       .examples = {"alice"},
       .run = show_user},
      {.name = "delete",
       .arguments = "USER",
       .summary = "Delete a user's profile and bindings",
       .details = "The user's calls end. Records of past calls stay.",
       .examples = {"dave"},
       .options = {if_match_option},
       .run = delete_user},
      {.name = "bindings",
       .summary = "List the authorised devices",
       .details = "There is a line for each device that is logged on.",
       .examples = {"", "--user bob --json"},
       .options = {{"--user", "USER", "Only this user's"}, csv_option},
       .run = list_bindings},
      {.name = "log-off",
       .arguments = "USER",
       .summary = "End a user's bindings and calls",
       .details =
           "A device with a valid token can log on again. To prevent that, set enabled=no with profile.",
       .examples = {"bob"},
       .run = log_off},
      {.name = "designate",
       .arguments = "USER [CLIENT-ID]",
       .summary = "Show or choose the device that takes a user's private calls",
       .details =
           "Without one, calls go to the device that was authorised last. bindings lists the client IDs.",
       .examples = {"bob", "bob urn:uuid:0c4e1f0a-5b7d-4c53-9a53-6d2f8f1e7a10", "bob --none"},
       .options = {{"--none", "", "Designate no device"}},
       .run = designate},
  };
}

}  // namespace mcptt::ctl
