#include <fmt/core.h>

#include "server/mcpttctl/listing.hpp"

namespace mcptt::ctl {
namespace {

Result<Exit> list_calls(AdminClient& server, const Invocation& given) {
  std::string path = "calls";
  if (const auto added = add_user_parameter(server, given, "user", path); !added) return fail(added);
  return print_list(
      server, given,
      {.path = path,
       .columns = "id caller callee state floor_control started call_id",
       .csv_columns = "answered alias first_to_answer emergency",
       .if_empty = "No calls in progress on this node. call-records lists those that are over."});
}

Result<Exit> release_call(AdminClient& server, const Invocation& given) {
  const std::string& id = given.arguments.front();
  return server.send("DELETE", "calls/" + percent_encode(id)).map([&](const auto&) {
    return report(given, fmt::format("Released {}.", id), {{"id", id}, {"released", true}});
  });
}

Result<Exit> list_sessions(AdminClient& server, const Invocation& given) {
  std::string path = "sessions";
  if (const auto added = add_user_parameter(server, given, "user", path); !added) return fail(added);
  return print_list(server, given,
                    {.path = path,
                     .columns = "id mcptt_id client_id in_call",
                     .if_empty = "No pre-established sessions on this node."});
}

}  // namespace

Subcommands call_commands() {
  return {
      {.name = "calls",
       .summary = "List the calls in progress",
       .details = "They are this node's. ID is for release, and CALL ID for trace show and call-records.",
       .examples = {"", "--user alice --json"},
       .options = {{"--user", "USER", "Only those from or to this user"}, csv_option},
       .run = list_calls},
      {.name = "release",
       .arguments = "ID",
       .summary = "End a call",
       .details = "ID is in the first column of calls. An audit record is kept.",
       .examples = {"h2d0lqv5k3s8a"},
       .run = release_call},
      {.name = "sessions",
       .summary = "List the pre-established sessions",
       .details = "They are this node's.",
       .examples = {"--user bob"},
       .options = {{"--user", "USER", "Only this user's"}, csv_option},
       .run = list_sessions},
  };
}

}  // namespace mcptt::ctl
