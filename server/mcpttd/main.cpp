#include <fmt/core.h>

#include "server/mcpttd/serve.hpp"
#include "stack/cli/command_line.hpp"

int main(int argc, char** argv) {
  using namespace mcptt;
  std::string path;
  bool check = false;
  cli::CommandLine command_line("mcpttd", "An MCPTT application server for private calls.", MCPTT_VERSION);
  command_line.option("-c,--config", "FILE", path, "The settings file").required();
  command_line.flag("--check", check, "Only check the settings, and exit");
  if (const auto status = command_line.parse(argc, argv)) return *status;

  const auto outcome =
      config::read_settings_file(path).and_then([&](const config::Reading& reading) -> Result<> {
        if (!check) return server::serve(path, reading);
        fmt::print("{} is valid\n", path);
        return {};
      });
  if (!outcome) fmt::print(stderr, "mcpttd: {}\n", outcome.error().message);
  return outcome ? 0 : 1;
}
