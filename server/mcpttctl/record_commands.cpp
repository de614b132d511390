#include <fmt/core.h>

#include <algorithm>

#include "server/mcpttctl/listing.hpp"
#include "server/mcpttctl/time_span.hpp"

namespace mcptt::ctl {
namespace {

std::vector<OptionRow> with_record_options(std::vector<OptionRow> filters) {
  filters.insert(filters.end(),
                 {{"--since", "TIME", "From then: so long ago, as 10m, 2h or 7d; a date in UTC; or RFC 3339"},
                  {"--until", "TIME", "Up to then"},
                  {"--limit", "COUNT", "How many of the newest; by default 50"},
                  {"--all", "", "Every one", "", "--limit"},
                  csv_option});
  return filters;
}

Result<Exit> print_records(AdminClient& server, const Invocation& given, Listing listing) {
  constexpr std::size_t usual = 50;
  constexpr std::size_t largest_page = 1000;
  add_parameter(listing.path, "since", time_for_server(given.value("--since")).value_or(""));
  add_parameter(listing.path, "until", time_for_server(given.value("--until")).value_or(""));
  if (!given.has("--all")) listing.most = parse_number<std::size_t>(given.value("--limit")).value_or(usual);
  add_parameter(listing.path, "limit", std::to_string(std::min(listing.most, largest_page - 1) + 1));
  return print_list(server, given, listing);
}

void simplify_call_record(boost::json::object& record) {
  if (text_of(record, "warning") == "0") record.erase("warning");
}

Result<Exit> list_call_records(AdminClient& server, const Invocation& given) {
  std::string path = "call-records";
  for (const auto* name : {"user", "caller", "callee"}) {
    if (const auto added = add_user_parameter(server, given, name, path); !added) return fail(added);
  }
  add_parameter(path, "outcome", given.value("--outcome"));
  add_parameter(path, "warning", given.value("--warning"));
  add_parameter(path, "call_id", given.value("--call-id"));
  add_parameter(path, "failed", given.has("--failed") ? "true" : "");
  return print_records(
      server, given,
      {.path = path,
       .columns = "ended caller callee outcome status warning call_id reason",
       .csv_columns =
           "started answered service emergency callers_alias called_alias redirections charging_id "
           "node role id",
       .if_empty = "No call record matches. A call gets its record about a second after it ends.",
       .simplify = simplify_call_record});
}

Result<Exit> list_audit_records(AdminClient& server, const Invocation& given) {
  std::string path = "audit-records";
  add_parameter(path, "subject", given.value("--subject"));
  add_parameter(path, "action", given.value("--action"));
  if (given.has("--user")) {
    const auto user = server.user_named(given.value("--user"));
    if (!user) return fail(user);
    add_parameter(path, "subject", user->str());
  }
  return print_records(server, given,
                       {.path = path,
                        .columns = "time source action subject detail",
                        .csv_columns = "node id",
                        .if_empty = "No audit record matches."});
}

}  // namespace

Subcommands record_commands() {
  return {
      {.name = "call-records",
       .summary = "List the calls that are over, and why any failed",
       .details = "The newest comes first. In a cluster, they are those of every node.",
       .examples = {"--user dave --failed --since 10m", "--since 2026-01-01 --until 2026-02-01 --all --csv"},
       .options =
           with_record_options({{"--user", "USER", "From or to this user"},
                                {"--caller", "USER", "From this user"},
                                {"--callee", "USER", "To this user"},
                                {"--outcome", "OUTCOME", "With this outcome",
                                 "answered cancelled busy declined unavailable refused failed redirected"},
                                {"--failed", "", "With any outcome but answered, cancelled and redirected"},
                                {"--warning", "NUMBER", "With this warning of TS 24.379 4.4"},
                                {"--call-id", "CALL-ID", "With this Call-ID"}}),
       .run = list_call_records},
      {.name = "audit-records",
       .summary = "List what administrators have changed",
       .details = "The newest comes first. SOURCE is the address from which the change was asked for.",
       .examples = {"--user bob", "--action profile_deleted --since 7d"},
       .options = with_record_options({{"--user", "USER", "Whose subject is this user", "", "--subject"},
                                       {"--subject", "TEXT", "With exactly this subject"},
                                       {"--action", "ACTION", "With this action, such as profile_stored"}}),
       .run = list_audit_records},
  };
}

}  // namespace mcptt::ctl
