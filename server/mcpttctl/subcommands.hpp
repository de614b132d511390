#pragma once

#include <map>

#include "server/mcpttctl/admin_client.hpp"
#include "server/mcpttctl/json.hpp"

// The one table from which the parser, the help and the completion scripts are made.
namespace mcptt::ctl {

// Those after `usage` are told apart only with --exit-code.
enum class Exit : std::uint8_t { done, failed, usage, no, not_found, conflict, token_refused, unavailable };

struct Invocation {
  Whereabouts where;
  bool json = false;
  std::vector<std::string> arguments;
  std::map<std::string_view, std::string> options;  // those given, by name; a flag's value is empty

  bool has(std::string_view option) const { return options.contains(option); }
  std::string value(std::string_view option) const { return has(option) ? options.at(option) : ""; }
};

struct OptionRow {
  std::string_view name;
  std::string_view kind;  // of its value; empty for a flag. COUNT, SPAN and TIME are checked.
  std::string_view help;
  std::string_view choices;   // with spaces between them
  std::string_view excludes;  // other options, likewise
  bool required = false;
};

struct Subcommand {
  std::string_view name;  // one word, or two
  std::string_view
      arguments;  // those in brackets may be left out; "..." allows any number; "a|b" is a choice
  std::string_view summary;
  std::string_view details;
  std::vector<std::string_view> examples;  // what follows "mcpttctl NAME"
  std::vector<OptionRow> options;
  Result<Exit> (*run)(AdminClient&, const Invocation&) = nullptr;
  Result<Exit> (*run_without_server)(const Invocation&) = nullptr;
  bool (*needs_no_server)(const Invocation&) = nullptr;  // for one that has both

  // Why it cannot be run so, if it cannot.
  std::optional<std::string> fault_in(const Invocation& given) const;
};
using Subcommands = std::vector<Subcommand>;

struct Subject {
  std::string_view heading;
  Subcommands commands;
};
const std::vector<Subject>& subjects();

// For the first word of a name that has two.
std::string_view summary_of_family(std::string_view word);

struct ProgramOption {
  std::string_view letter;  // as "-s"; may be empty
  OptionRow row;
  std::string Whereabouts::*place;
};
const std::vector<ProgramOption>& program_options();
inline constexpr OptionRow json_option{"--json", "", "Print JSON"};
inline constexpr OptionRow exit_code_option{"--exit-code", "",
                                            "Tell more by the exit status than 0, 1 and 2"};

Subcommands status_commands();
Subcommands user_commands();
Subcommands profile_commands();
Subcommands forwarding_commands();
Subcommands alias_commands();
Subcommands call_commands();
Subcommands record_commands();
Subcommands explain_commands();
Subcommands trace_commands();
Subcommands document_commands();
Subcommands token_commands();
Subcommands completion_commands();

// Prints `text` as a line, or with --json `facts`.
Exit report(const Invocation& given, std::string_view text, const boost::json::object& facts);
// For a mistake in the command line that the table cannot describe.
Exit misuse(std::string_view fault);

}  // namespace mcptt::ctl
