#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <system_error>

#include "server/mcpttctl/subcommands.hpp"
#include "stack/base/text.hpp"
#include "stack/cli/command_line.hpp"

namespace mcptt::ctl {
namespace {

constexpr const char* program_footer =
    R"(mcpttctl COMMAND --help tells more, with examples. A USER or an ALIAS is a URI, or a bare name in the
server's domain.

Without --config, MCPTTCTL_SERVER, MCPTTCTL_TOKEN_FILE, MCPTTCTL_CA_FILE and MCPTTCTL_CONFIG stand in for
these options. If nothing names a server, a token or settings, /etc/mcpttd/mcpttd.toml is used when it
can be read.

Exit status: 0 done, 1 failed, 2 wrong usage. With --exit-code also: 3 the answer is no (refused, an
empty list, something down), 4 not found, 5 changed meanwhile, 6 token refused, 7 server unavailable.)";

std::string footer_of(const Subcommand& row) {
  std::string text = fmt::format("{}\n\nExample{}:", row.details, row.examples.size() == 1 ? "" : "s");
  for (const auto example : row.examples)
    text += fmt::format("\n  mcpttctl {}{}{}", row.name, example.empty() ? "" : " ", example);
  return text;
}

// One row of the table as the parser has it. The parser keeps references into it.
class DeclaredCommand {
 public:
  DeclaredCommand(const Subcommand& row, cli::Command command, Invocation& given)
      : row_(row), command_(command) {
    command_.footer(footer_of(row));
    if (!row.arguments.empty()) command_.arguments(std::string(row.arguments), given.arguments);
    for (const auto& option : row.options) declare(option, values_[option.name]);
    command_.flag(std::string(json_option.name), given.json, std::string(json_option.help));
  }

  const Subcommand& row() const { return row_; }
  bool chosen() const { return command_.chosen(); }

  void add_options_to(Invocation& given) const {
    for (const auto& [name, value] : values_) {
      if (value.option ? value.option->given() : value.flag) given.options.emplace(name, value.text);
    }
  }

 private:
  struct Value {
    std::optional<cli::Option> option;
    std::string text;
    bool flag = false;
  };

  void declare(const OptionRow& row, Value& value) {
    const std::string name(row.name);
    if (row.kind.empty()) return command_.flag(name, value.flag, std::string(row.help));
    value.option = command_.option(name, std::string(row.kind), value.text, std::string(row.help));
    const auto choices = split(row.choices, " ");
    if (!choices.empty()) value.option->one_of(std::vector<std::string>(choices.begin(), choices.end()));
    if (row.required) value.option->required();
  }

  const Subcommand& row_;
  cli::Command command_;
  std::map<std::string_view, Value> values_;
};

std::list<DeclaredCommand> declare_commands(cli::Command& program, Invocation& given) {
  std::list<DeclaredCommand> declared;
  std::map<std::string_view, cli::Command> first_words;
  for (const auto& subject : subjects()) {
    for (const auto& row : subject.commands) {
      const auto [first, second] = cut(row.name, ' ');
      if (!first_words.contains(first)) {
        const std::string summary(second.empty() ? row.summary : summary_of_family(first));
        first_words.emplace(first, program.subcommand(std::string(first), summary));
      }
      cli::Command command = first_words.at(first);
      command.group(std::string(subject.heading));
      if (!second.empty()) {
        command = command.subcommand(std::string(second), std::string(row.summary));
        command.group("Subcommands");
      }
      declared.emplace_back(row, command, given);
    }
  }
  return declared;
}

Exit exit_after(std::optional<unsigned> status) {
  switch (status.value_or(200)) {
    case 404:
      return Exit::not_found;
    case 409:
    case 412:
      return Exit::conflict;
    case 401:
    case 403:
      return Exit::token_refused;
    case 0:
    case 503:
      return Exit::unavailable;
    default:
      return Exit::failed;
  }
}

Exit conclude(Result<Exit> outcome, Exit if_failed = Exit::failed) {
  if (std::fflush(stdout) != 0 && outcome) outcome = fail("cannot write to standard output");
  if (!outcome) fmt::print(stderr, "mcpttctl: {}\n", one_line(outcome.error().message));
  return outcome.value_or(if_failed);
}

Exit run_command(const Subcommand& row, const Invocation& given) try {
  if (const auto fault = row.fault_in(given)) return misuse(*fault);
  if (row.run_without_server != nullptr && (row.run == nullptr || row.needs_no_server(given)))
    return conclude(row.run_without_server(given));
  if (!given.where.database.empty()) return conclude(fail("--database is only for export and import"));
  const auto server = AdminClient::open(given.where);
  if (!server) return conclude(fail(server));
  auto outcome = row.run(**server, given);
  return conclude(std::move(outcome), exit_after((*server)->last_status()));
} catch (const std::system_error& error) {  // as fmt reports a full disk
  return conclude(fail(error.what()));
}

}  // namespace
}  // namespace mcptt::ctl

int main(int argc, char** argv) {
  using namespace mcptt;
  using ctl::Exit;
  ctl::Invocation given;
  bool detailed_exit = false;
  cli::CommandLine command_line(
      "mcpttctl", "Administers mcpttd through its HTTP API, and backs up its database.", MCPTT_VERSION);
  for (const auto& [letter, row, place] : ctl::program_options()) {
    command_line.option(fmt::format("{}{}{}", letter, letter.empty() ? "" : ",", row.name),
                        std::string(row.kind), given.where.*place, std::string(row.help));
  }
  command_line.flag(std::string(ctl::json_option.name), given.json, std::string(ctl::json_option.help));
  command_line.flag(std::string(ctl::exit_code_option.name), detailed_exit,
                    std::string(ctl::exit_code_option.help));
  const auto commands = ctl::declare_commands(command_line, given);
  command_line.footer(ctl::program_footer);
  if (const auto status = command_line.parse(argc, argv)) return *status;

  const auto& chosen = *std::ranges::find_if(commands, &ctl::DeclaredCommand::chosen);
  chosen.add_options_to(given);
  given.where = with_defaults(given.where);
  const Exit status = ctl::run_command(chosen.row(), given);
  if (status == Exit::usage)
    fmt::print(stderr, "usage: mcpttctl {} {}\n", chosen.row().name, chosen.row().arguments);
  if (detailed_exit || status <= Exit::usage) return static_cast<int>(status);
  return status == Exit::no ? 0 : 1;
}
