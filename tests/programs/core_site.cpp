#include "tests/programs/core_site.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "stack/base/text.hpp"

namespace mcptt::test {
namespace {

// The rest of the script's line that starts with `mark`.
std::string remark_in(std::string_view script, std::string_view mark, std::string_view otherwise = {}) {
  for (const auto line : split(script, "\n")) {
    if (line.starts_with(mark)) return std::string(trim(line.substr(mark.size())));
  }
  return std::string(otherwise);
}

}  // namespace

std::string CoreSite::core_address() const { return fmt::format("{}:{}", core_host, ports[2]); }

void CoreSite::open_behind_core(const std::string& more, const Arguments& defines) {
  host = "127.0.0.2";
  transport = GetParam();
  open(fmt::format("ims.trusted = [\"{}\"]\n{}", core_host, more));
  start_core(joined({"MCPTTD_ADDRESS=" + host, fmt::format("MCPTTD_PORT={}", ports[0])}, defines));
}

void CoreSite::start_core(const Arguments& defines) {
  core.reset();
  core_defines_ = defines;
  std::string subscribers = "username(string) password(string)\n";
  for (const char* user : {"alice", "bob", "carol", "dave"}) {
    subscribers += fmt::format("{0}:{0}-password\n", user);
    folder.write(fmt::format("{}.password", user), fmt::format("{}-password\n", user));
  }
  Arguments command{"/usr/sbin/kamailio", "-f", source_path("deploy/kamailio.cfg"), "-DD", "-E", "-Y",
                    folder.path()};
  for (const auto& define :
       joined({fmt::format("CORE_ADDRESS={}", core_host), fmt::format("CORE_PORT={}", ports[2]),
               "MCPTTD_TRANSPORT=" + transport, "SUBSCRIBERS=" + folder.write("subscribers", subscribers)},
              defines))
    command.insert(command.end(), {"-A", define});
  core = run(command);
  core->widen_output_pipe();
  if (!core->prints("serving ims.example.org")) throw std::runtime_error("no Kamailio: " + core->output());
}

Site::Running CoreSite::subscriber(const std::string& user, const Arguments& options) const {
  Arguments command{"mcptt-client",
                    "--user",
                    user,
                    "--server",
                    "sip:" + core_address() + ";transport=" + transport,
                    "--secret-file",
                    "token.secret",
                    "--sip-user",
                    user + "@ims.example.org",
                    "--sip-password-file",
                    user + ".password"};
  if (std::count(options.begin(), options.end(), "--identity") == 0)
    command.insert(command.end(), {"--identity", "sip:" + user + "@ims.example.org"});
  return run(joined(command, options));
}

Site::Running CoreSite::registered(const std::string& user, const Arguments& options) const {
  auto process = subscriber(user, options);
  EXPECT_TRUE(process->prints("  authorised"));
  return process;
}

Site::Running CoreSite::scripted_subscriber(const std::string& scenario) const {
  return run({"sipp",
              "-sf",
              source_path("tests/programs/scenarios/" + scenario),
              "-m",
              "1",
              "-nostdin",
              "-t",
              transport == "tcp" ? "t1" : "u1",
              "-max_socket",
              "100",
              "-i",
              "127.0.0.1",
              "-ci",
              "127.0.0.1",
              "-p",
              std::to_string(ports[3]),
              "-cp",
              std::to_string(ports[4]),
              "-mp",
              std::to_string(ports[6]),
              "-auth_uri",
              "ims.example.org",
              core_address()});
}

void CoreSite::play(const std::string& scene) {
  SCOPED_TRACE(scene);
  std::set<std::filesystem::path, std::greater<>> scripts;
  bool changes_profiles = false;
  for (const auto& file : std::filesystem::directory_iterator(source_path("demo/" + scene))) {
    if (file.path().extension() == ".script") scripts.insert(file.path());
    if (file.path().extension() != ".xml") continue;
    ask({"import", file.path()});
    changes_profiles = true;
  }
  ASSERT_FALSE(scripts.empty());

  std::vector<Running> clients;
  clients.reserve(scripts.size());
  for (const auto& path : scripts) {
    const std::string script = contents_of(path);
    const std::string wanted = remark_in(script, "# options:");
    const std::string part = path.stem();
    Arguments options;
    if (holds(script, "# secure\n")) options = keyed(part.substr(2), {"--register"});
    for (const auto word : split(wanted, " ")) options.emplace_back(word);
    clients.push_back(log_on_for_scene(static_cast<unsigned>(part[0] - '0'), part.substr(2), options));
  }
  auto next = clients.begin();
  for (const auto& path : scripts) {
    const std::string script = contents_of(path);
    const Running& client = *next++;
    await_agreement();
    client->type(script);
    client->close_input();
    ASSERT_TRUE(client->prints(remark_in(script, "# ready:", "  authorised")));
  }
  for (const auto& client : clients) EXPECT_TRUE(client->exits_with(0));
  if (changes_profiles) ask({"import", source_path("config/samples")});
}

}  // namespace mcptt::test
