#include <fmt/core.h>

#include "server/mcpttctl/backup.hpp"
#include "server/mcpttctl/subcommands.hpp"
#include "server/mcpttctl/token.hpp"
#include "stack/cli/command_line.hpp"

namespace mcptt::ctl {
namespace {

cli::Command declare(const Subcommand& subcommand, cli::Command& program, Invocation& invocation) {
  auto command = program.subcommand(std::string(subcommand.name), std::string(subcommand.help));
  if (!subcommand.arguments.empty()) {
    command.option("arguments", std::string(subcommand.arguments), invocation.arguments, "");
  }
  if (!subcommand.flag.name.empty()) {
    command.flag(std::string(subcommand.flag.name), invocation.flag, std::string(subcommand.flag.help));
  }
  return command;
}

int exit_status(Result<> outcome) {
  if (outcome && std::fflush(stdout) != 0) outcome = fail("cannot write to standard output");
  if (!outcome) fmt::print(stderr, "mcpttctl: {}\n", one_line(outcome.error().message));
  return outcome ? 0 : 1;
}

int run(const Subcommand& subcommand, const Invocation& invocation, Whereabouts where) {
  if (!subcommand.takes(invocation)) {
    fmt::print(stderr, "usage: mcpttctl {} {}\n", subcommand.name, subcommand.arguments);
    return 2;
  }
  if (subcommand.name == "import" && names_backup(where, invocation.arguments))
    return exit_status(import_database(where, invocation.arguments));
  if (!where.database.empty()) return exit_status(fail("--database is only for export and import"));
  return exit_status(AdminClient::open(std::move(where)).and_then([&](const auto& server) {
    return subcommand.run(*server, invocation);
  }));
}

}  // namespace
}  // namespace mcptt::ctl

int main(int argc, char** argv) {
  using namespace mcptt;
  ctl::Whereabouts where;
  cli::CommandLine command_line(
      "mcpttctl", "Administers mcpttd through its HTTP API, and backs up its database.", MCPTT_VERSION);
  command_line.option("-s,--server", "SERVER", where.server,
                      "The admin listener, as HOST:PORT or https://HOST:PORT; by default 127.0.0.1:8080");
  command_line.option("--token-file", "FILE", where.token_file, "The admin token");
  command_line.option("-c,--config", "FILE", where.config,
                      "The server's settings, for both of these; a USER may then be a bare name");
  command_line.option("--ca-file", "FILE", where.ca_file,
                      "For HTTPS: the authorities to trust, in place of the system's");
  command_line.option("--database", "URL", where.database,
                      "For export, and import of a backup: in place of the database.url in --config");
  command_line.footer(
      "Without --config, MCPTTCTL_SERVER, MCPTTCTL_TOKEN_FILE, MCPTTCTL_CA_FILE and MCPTTCTL_CONFIG "
      "stand in for these options.");

  ctl::Invocation invocation;
  std::vector<cli::Command> commands;
  for (const auto& subcommand : ctl::subcommands())
    commands.push_back(ctl::declare(subcommand, command_line, invocation));
  std::string backup;
  auto exporting = command_line.subcommand("export", "Write all that the database holds to a backup file");
  exporting.option("file", "FILE", backup, "").required();
  ctl::TokenCommand token;
  const auto issuing = token.declare(command_line);
  if (const auto status = command_line.parse(argc, argv)) return *status;
  if (exporting.chosen()) return ctl::exit_status(ctl::export_database(where, backup));
  if (issuing.chosen()) return ctl::exit_status(token.print());

  std::size_t chosen = 0;
  while (!commands.at(chosen).chosen()) ++chosen;
  return ctl::run(ctl::subcommands()[chosen], invocation, std::move(where));
}
