// What pre-established sessions save in access time, and what they cost in memory.
#include <fmt/core.h>

#include <cstdio>

#include "benchmarks/sessions/access_time.hpp"
#include "benchmarks/sessions/idle_sessions.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/cli/command_line.hpp"

namespace mcptt::bench {
namespace {

constexpr double most_bytes_per_session = 4096;

struct Options {
  std::string pid;
  std::string host;
  std::string profile;
  std::string calls = "500";
  std::string delay = "25";
  std::string users = "10000";
  std::string per_user = "5";
  bool ice = false;
  bool no_wait = false;
};

void declare(cli::Command& command, Options& options) {
  command.option("--pid", "N", options.pid, "the server's process; the script gives it").required();
  command.option("--host", "IP", options.host, "the server's address; the script gives it").required();
  command.option("--profile", "FILE", options.profile, "Alice's profile; the script gives it").required();
  command.option("--calls", "N", options.calls, "timed calls of each kind; a tenth as many with the delay");
  command.option("--delay", "MS", options.delay, "between a client and the server, each way");
  command.option("--users", "N", options.users, "users who hold idle sessions");
  command.option("--per-user", "N", options.per_user, "idle sessions of each");
  command.flag("--ice", options.ice, "offer ICE candidates in the idle sessions");
  command.flag("--no-wait", options.no_wait, "do not wait for transactions to end: quick, but less exact");
}

std::size_t number(std::string_view name, const std::string& text, std::size_t least, std::size_t most) {
  const auto value = parse_number<std::size_t>(text);
  if (value && *value >= least && *value <= most) return *value;
  throw std::runtime_error(fmt::format("{} takes a number from {} to {}", name, least, most));
}

int run(const Options& options) {
  const std::size_t calls = number("--calls", options.calls, 10, 10'000);
  const std::chrono::milliseconds delay(number("--delay", options.delay, 1, 100));
  const IdleSessions::Plan plan{number("--users", options.users, 5, 200'000),
                                number("--per-user", options.per_user, 1, 16), options.ice, !options.no_wait};
  Server server(options.pid, Host::parse(options.host).value(), must(read_file(options.profile)));
  Rig rig;
  measure_access_time(rig, server, 0s, calls);
  measure_access_time(rig, server, delay, calls / 10);

  const double bytes = IdleSessions(rig, server, plan).measure();
  const bool met = bytes <= most_bytes_per_session;
  fmt::print("\n{}{:.0f} bytes per session (at most {}), under a limit of {} descriptors.\n",
             met ? "" : "FAILED: ", bytes, most_bytes_per_session, server.descriptor_limit());
  return met ? 0 : 1;
}

}  // namespace
}  // namespace mcptt::bench

int main(int argc, char** argv) try {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  mcptt::bench::Options options;
  mcptt::cli::CommandLine command_line("./run bench sessions", "Measures pre-established sessions.",
                                       MCPTT_VERSION);
  declare(command_line, options);
  if (const auto status = command_line.parse(argc, argv)) return *status;
  return run(options);
} catch (const std::exception& failure) {
  fmt::print(stderr, "FAILED: {}\n", failure.what());
  return 2;
}
