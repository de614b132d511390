#include <fmt/core.h>

#include "server/kms/master_file.hpp"
#include "server/kms/serve.hpp"

int main(int argc, char** argv) {
  using namespace mcptt;
  kms::Options options;
  cli::CommandLine command_line("mcptt-kms", "A key management server for labs.", MCPTT_VERSION);
  options.declare(command_line);
  if (const auto status = command_line.parse(argc, argv)) return *status;

  const auto outcome =
      options.create_master_file ? kms::create_master_file(options.master_file) : kms::serve(options);
  if (!outcome) fmt::print(stderr, "mcptt-kms: {}\n", outcome.error().message);
  return outcome ? 0 : 1;
}
