#include <csignal>

#include "client/cli/console.hpp"
#include "stack/net/stderr_log.hpp"

int main(int argc, char** argv) {
  using namespace mcptt;
  client::Options options;
  cli::CommandLine command_line("mcptt-client", "An MCPTT client for a terminal or a script.", MCPTT_VERSION);
  options.declare(command_line);
  command_line.footer("The command help lists the commands and events.");
  if (const auto status = command_line.parse(argc, argv)) return *status;

  std::signal(SIGPIPE, SIG_IGN);
  client::Output output(options.json);
  auto settings = options.engine_settings();
  auto input = client::Input::open(options.script);
  if (!settings || !input) {
    output.error(settings ? input.error() : settings.error());
    return 2;
  }

  net::StderrLog log(Severity::warning);
  net::EventLoop loop(log);
  const auto status = client::Console(loop, options, std::move(*settings), std::move(*input), output).run();
  if (!status) output.error(status.error());
  return status.value_or(1);
}
