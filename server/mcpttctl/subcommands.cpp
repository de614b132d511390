#include "server/mcpttctl/subcommands.hpp"

#include <fmt/core.h>

#include <array>

#include "server/mcpttctl/import.hpp"
#include "server/mcpttctl/json.hpp"
#include "server/mcpttctl/listing.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

void print_as_stored(const std::string& document) { fmt::print("{}", document); }

Result<> import_files(AdminClient& server, const Invocation& given) {
  return import_documents(server, given.arguments);
}

Result<> show_profile(AdminClient& server, const Invocation& given) {
  return server.user_named(given.arguments.front())
      .and_then([&](const McpttId& user) { return server.get(path_of(user, "profile")); })
      .map(print_as_stored);
}

Result<> delete_user(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  return server.send("DELETE", path_of(*user, "profile")).map([&](const auto&) {
    fmt::print("Deleted {}.\n", user->str());
  });
}

Result<> log_off(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  return server.send("DELETE", path_of(*user, "bindings")).map([&](const auto&) {
    fmt::print("Logged off every device of {}.\n", user->str());
  });
}

Result<> show_service_config(AdminClient& server, const Invocation& /*given*/) {
  return server.get("service-config").map(print_as_stored);
}

Result<> designate(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  const std::string path = path_of(*user, "designated-device");
  if (given.flag) {
    return server.send("DELETE", path).map([&](const auto&) {
      fmt::print("Calls to {} go to the device that was authorised last.\n", user->str());
    });
  }
  if (given.arguments.size() == 1) {
    return server.get(path).and_then(parse_object).map([](const boost::json::object& device) {
      fmt::print("{}\n", one_line(text_of(device, "client_id")));
    });
  }
  const std::string& client = given.arguments.back();
  const std::string body = serialize(boost::json::object{{"client_id", client}});
  return server.send("PUT", path, "application/json", body).map([&](const auto&) {
    fmt::print("Calls to {} go to {}.\n", user->str(), client);
  });
}

Result<> list_calls(AdminClient& server, const Invocation& given) {
  return print_list(server, "calls", {"id", "caller", "callee", "state", "floor_control", "started"},
                    given.flag);
}

Result<> list_bindings(AdminClient& server, const Invocation& given) {
  return print_list(server, "bindings", {"mcptt_id", "client_id", "answer_mode", "flow", "authorised"},
                    given.flag);
}

std::string verdict(const boost::json::object& decision) {
  if (text_of(decision, "allowed") == "true") return "allowed";
  const std::string warning = text_of(decision, "warning");
  return one_line(fmt::format("refused with {}{}: {}", text_of(decision, "status"),
                              warning.empty() ? "" : ", warning " + warning, text_of(decision, "reason")));
}

Result<> explain(AdminClient& server, const Invocation& given) {
  const auto from = server.user_named(given.arguments.front());
  const auto to = server.user_named(given.arguments.back());
  if (!from || !to) return fail(from ? to : from);
  return server
      .get(fmt::format("explain?from={}&to={}", percent_encode(from->str()), percent_encode(to->str())))
      .and_then(parse_object)
      .map([&](const boost::json::object& decision) {
        fmt::print("{}\n", given.flag ? serialize(decision) : verdict(decision));
      });
}

constexpr Subcommand::Flag json_flag{"--json", "Print JSON"};

constexpr auto table = std::to_array<Subcommand>({
    {"import", "FILE|DIR...", "Store user profiles and the service configuration, or a backup", import_files},
    {"profile", "USER", "Print a user's profile", show_profile},
    {"delete", "USER", "Delete a user's profile and bindings", delete_user},
    {"log-off", "USER", "End a user's bindings and calls", log_off},
    {"service-config", "", "Print the service configuration", show_service_config},
    {"designate",
     "USER [CLIENT-ID]",
     "Show or choose the device that takes a user's private calls",
     designate,
     {"--none", "Designate no device", true}},
    {"calls", "", "List the calls in progress", list_calls, json_flag},
    {"bindings", "", "List the authorised devices", list_bindings, json_flag},
    {"explain", "FROM TO", "Tell whether one user could call another now, and if not, why", explain,
     json_flag},
});

}  // namespace

bool Subcommand::takes(const Invocation& invocation) const {
  const std::size_t count = invocation.arguments.size();
  const std::size_t least = split(cut(arguments, '[').first, " ").size();
  const std::size_t most =
      split(arguments, " ").size() - (invocation.flag && flag.replaces_last_argument ? 1 : 0);
  return count >= least && (arguments.ends_with("...") || count <= most);
}

std::span<const Subcommand> subcommands() { return table; }

}  // namespace mcptt::ctl
