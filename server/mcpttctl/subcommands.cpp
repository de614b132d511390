#include "server/mcpttctl/subcommands.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/mcpttctl/time_span.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

Subcommands together(std::initializer_list<Subcommands> parts) {
  Subcommands all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

std::optional<std::string> fault_in_option(const OptionRow& option, const Invocation& given) {
  for (const auto other : split(option.excludes, " ")) {
    if (given.has(other)) return fmt::format("does not go with {}", other);
  }
  const std::string value = given.value(option.name);
  // A script's variable that is not set must not pass for "no filter" or "no guard".
  if (!option.kind.empty() && value.empty()) return "needs a value";
  if (option.kind == "COUNT" && parse_number<std::uint32_t>(value).value_or(0) == 0)
    return "takes a number from 1";
  if (option.kind == "SPAN" && !parse_span(value)) return "takes a length of time such as 20s, 10m, 2h or 7d";
  if (option.kind == "TIME" && !time_for_server(value))
    return "takes a time ago such as 10m, 2h or 7d, a date, or a time such as 2026-01-31T08:00:00Z";
  return std::nullopt;
}

}  // namespace

std::optional<std::string> Subcommand::fault_in(const Invocation& given) const {
  const std::size_t count = given.arguments.size();
  const bool any_number = arguments.find("...") != std::string_view::npos;
  if (count < split(cut(arguments, '[').first, " ").size()) return "an argument is missing";
  if (!any_number && count > split(arguments, " ").size()) return "there are too many arguments";
  if (given.json && given.has("--csv")) return "--csv does not go with --json";
  for (const auto& option : options) {
    if (!given.has(option.name)) continue;
    if (const auto fault = fault_in_option(option, given)) return fmt::format("{} {}", option.name, *fault);
  }
  return std::nullopt;
}

const std::vector<Subject>& subjects() {
  static const std::vector<Subject> all{
      {"Users", together({user_commands(), profile_commands(), forwarding_commands(), alias_commands()})},
      {"Calls", together({call_commands(), explain_commands(), trace_commands(), record_commands()})},
      {"The site", together({status_commands(), document_commands()})},
      {"Without a server", together({token_commands(), completion_commands()})}};
  return all;
}

std::string_view summary_of_family(std::string_view word) {
  static const std::map<std::string_view, std::string_view> families{
      {"forwarding", "Show, set or switch off a user's call forwarding"},
      {"trace", "Keep a user's messages, and show them as a ladder or a pcap"}};
  return families.at(word);
}

const std::vector<ProgramOption>& program_options() {
  static const std::vector<ProgramOption> all{
      {"-s",
       {"--server", "SERVER",
        "The admin listener, as HOST:PORT or https://HOST:PORT; by default 127.0.0.1:8080"},
       &Whereabouts::server},
      {"", {"--token-file", "FILE", "The admin token, or the read-only one"}, &Whereabouts::token_file},
      {"-c", {"--config", "FILE", "The server's settings, for both of these"}, &Whereabouts::config},
      {"",
       {"--ca-file", "FILE", "For HTTPS: the authorities to trust, in place of the system's"},
       &Whereabouts::ca_file},
      {"",
       {"--database", "URL", "For export, and import of a backup: in place of the database.url in --config"},
       &Whereabouts::database}};
  return all;
}

Exit report(const Invocation& given, std::string_view text, const boost::json::object& facts) {
  fmt::print("{}\n", given.json ? serialize(facts) : one_line(text));
  return Exit::done;
}

Exit misuse(std::string_view fault) {
  fmt::print(stderr, "mcpttctl: {}\n", one_line(fault));
  return Exit::usage;
}

}  // namespace mcptt::ctl
