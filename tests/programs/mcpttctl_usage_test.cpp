#include <fmt/format.h>

#include <csignal>

#include "server/mcpttctl/whereabouts.hpp"
#include "stack/base/text.hpp"
#include "tests/programs/operated_site.hpp"

namespace mcptt::test {
namespace {

using testing::Contains;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::UnorderedElementsAre;

class McpttctlUsage : public OperatedSite {
 protected:
  void SetUp() override { folder.write("completion.bash", output_of({"mcpttctl", "completion", "bash"})); }

  // What bash offers for the last of these words.
  Arguments offers(const Arguments& words) const {
    const std::string script = R"(source completion.bash
      COMP_WORDS=(mcpttctl "$@") COMP_CWORD=$#
      read -r _ _ function _ < <(complete -p mcpttctl) && "$function"
      for offer in "${COMPREPLY[@]}"; do echo "$offer"; done)";
    return lines_in(output_of(joined({"bash", "--norc", "-c", script, "bash"}, words)));
  }

  std::vector<Arguments> every_command() const {
    std::vector<Arguments> commands;
    for (const auto& word : offers({""})) {
      if (!holds(output_of({"mcpttctl", word, "--help"}), "SUBCOMMAND")) {
        commands.push_back({word});
        continue;
      }
      for (const auto& second : offers({word, ""})) commands.push_back({word, second});
    }
    return commands;
  }
};

TEST_F(McpttctlUsage, BashCompletesCommandsOptionsValuesAndFiles) {
  folder.write("site one.toml", "");
  EXPECT_THAT(offers({"call"}), UnorderedElementsAre("calls", "call-records"));
  EXPECT_THAT(offers({"--server", "::", "1", "trace", "o"}), UnorderedElementsAre("on", "off"));
  EXPECT_THAT(offers({"trace", "show", "dave", "--c"}),
              UnorderedElementsAre("--call-id", "--config", "--ca-file"));
  EXPECT_THAT(offers({"call-records", "--outcome", "re"}), UnorderedElementsAre("refused", "redirected"));
  EXPECT_THAT(offers({"call-records", "--outcome", "=", "b"}), ElementsAre("busy"));
  EXPECT_THAT(offers({"completion", ""}), ElementsAre("bash", "zsh", "fish"));
  EXPECT_THAT(offers({"-c", "si"}), ElementsAre("site one.toml"));
  EXPECT_THAT(offers({"import", "si"}), ElementsAre("site one.toml"));
  EXPECT_THAT(offers({"user", ""}), IsEmpty());
}

TEST_F(McpttctlUsage, FishAndZshCompleteToo) {
  folder.write("mcpttctl.fish", output_of({"mcpttctl", "completion", "fish"}));
  const auto fish = [&](const std::string& line) {
    return output_of({"env", "HOME=" + folder.path(), "fish", "--no-config", "-c",
                      fmt::format("source mcpttctl.fish; complete -C 'mcpttctl {}'", line)});
  };
  EXPECT_EQ(fish("-s host trace of"), "off\tEnd a user's trace, and discard it\n");
  EXPECT_THAT(fish("call-records --outcome bu"), ContainsRegex("^busy\t[^\n]*\n$"));

  // zsh's own completion functions need a terminal, so one stands in for them.
  folder.write("functions/_mcpttctl", output_of({"mcpttctl", "completion", "zsh"}));
  const std::string script = R"(fpath=(functions $fpath); autoload _mcpttctl
    _describe() { print -l -- "${(@P)2}"; }
    words=(mcpttctl -s host trace '') CURRENT=5; _mcpttctl)";
  EXPECT_THAT(lines_in(output_of({"zsh", "-f", "-c", script})),
              Contains("off:End a user's trace, and discard it"));
}

TEST_F(McpttctlUsage, EveryCommandAndOptionIsInTheHelpAndTheManual) {
  const std::string manual = contents_of(source_path("docs/mcpttctl.md"));
  const std::string general = output_of({"mcpttctl", "--help"});
  const auto commands = every_command();
  EXPECT_THAT(commands, IsSupersetOf({Arguments{"status"}, Arguments{"trace", "show"}}));
  for (const auto& command : commands) {
    const std::string help = output_of(joined(joined({"mcpttctl"}, command), {"--help"}));
    EXPECT_TRUE(holds(manual, fmt::format("`{}", fmt::join(command, " "))));
    EXPECT_THAT(help, HasSubstr("--json"));
    for (const auto& option : offers(joined(command, {"--"}))) {
      EXPECT_TRUE(holds(help, option) || holds(general, option)) << option;
      EXPECT_THAT(manual, HasSubstr(option));
    }
  }
}

TEST_F(McpttctlUsage, EveryCommandHasAnExampleThatIsGoodUsage) {
  open();
  for (const auto& command : every_command()) {
    std::size_t examples = 0;
    for (const auto& line : lines_in(output_of(joined(joined({"mcpttctl"}, command), {"--help"})))) {
      if (!line.starts_with("  mcpttctl ")) continue;
      ++examples;
      const auto example = run({"env", "MCPTTCTL_CONFIG=mcpttd.toml", "etag=1", "bash", "--norc", "-c",
                                fmt::format("'{}'/{}", MCPTT_PROGRAMS, trim(cut(line, '>').first))});
      EXPECT_THAT(example->exit_status(), testing::AnyOf(0, 1)) << line << "\n" << example->output();
    }
    EXPECT_GT(examples, 0U) << command.front();
  }
}

TEST_F(McpttctlUsage, MistakesExitWithTwoBeforeAnyRequest) {
  write_settings();
  for (const auto& arguments :
       std::vector<Arguments>{{"trace"},
                              {"trace", "show"},
                              {"completion", "csh"},
                              {"users", "--csv", "--json"},
                              {"calls", "--user", ""},
                              {"call-records", "--since", "yesterday"},
                              {"call-records", "--since", "10"},
                              {"call-records", "--since", "4000000000d"},
                              {"call-records", "--limit", "0"},
                              {"call-records", "--limit", "5", "--all"},
                              {"call-records", "--outcome", "lost"},
                              {"profile", "bob", "--if-match", "1"},
                              {"profile", "bob", "enabled=no", "--if-match", ""},
                              {"explain", "a", "b", "--transfer", "c", "--forwarding", "c"}}) {
    ends_with(2, arguments);
  }
}

TEST_F(McpttctlUsage, EachFailureSaysWhatToDoAndHasAStatusOfItsOwnOnRequest) {
  folder.write("read.token", "a-token-that-may-only-read-this-test");
  open(R"(admin.read_token_file = "read.token")");
  const auto check = [&](int usual, int detailed, const Arguments& arguments, const std::string& words) {
    EXPECT_THAT(ends_with(usual, arguments), ContainsRegex(words));
    ends_with(detailed, joined(arguments, {"--exit-code"}));
  };
  check(0, 0, {"status", "--token-file", "read.token"}, "Token +read-only");
  check(0, 3, {"calls"}, "No calls");
  check(1, 4, {"user", "nobody"}, "404 .*sip:nobody@");
  check(1, 6, {"calls", "--token-file", "token.secret"}, "401 .*give --token-file");
  check(1, 6, {"delete", "bob", "--token-file", "read.token"}, "403 .*the token of admin.token_file");
  check(1, 1, {"call-records", "--since", "2026-13-45"}, "400 .*field: since");
  server->signal(SIGTERM);
  ASSERT_TRUE(server->exits_with(0));
  check(1, 7, {"status"}, "refused; check that mcpttd is running");
}

TEST_F(McpttctlUsage, CommandsThatPrintASentenceGiveJsonToo) {
  open();
  EXPECT_EQ(facts({"designate", "bob", "urn:uuid:desk"}).at("client_id"), "urn:uuid:desk");
  EXPECT_EQ(facts({"designate", "bob"}).at("client_id"), "urn:uuid:desk");
  EXPECT_EQ(facts({"delete", "dave"}).at("mcptt_id"), "sip:dave@mcptt.example.org");
  EXPECT_EQ(facts({"export", "backup"}).at("profiles"), 3);
  EXPECT_THAT(ends_with(2, {"import", "backup", "--dry-run"}), HasSubstr("--dry-run is not for a backup"));
  EXPECT_EQ(facts({"import", "backup", "--database", "sqlite:copy.db"}).at("profiles"), 3);
  EXPECT_TRUE(
      facts({"token", "sip:a@b", "--secret-file", "token.secret"}).at("token").as_string().starts_with("ey"));
  EXPECT_TRUE(facts({"import", source_path("config/samples")}).is_object());
  EXPECT_TRUE(facts({"export-users", "users.csv"}).is_object());
  EXPECT_TRUE(facts({"openapi"}).at("paths").is_object());
}

TEST_F(McpttctlUsage, BareNamesNeedNoSettings) {
  open();
  EXPECT_THAT(
      output_of({"mcpttctl", "--server", admin_address(), "--token-file", "admin.token", "user", "bob"}),
      HasSubstr("sip:bob@mcptt.example.org"));
}

TEST_F(McpttctlUsage, InstalledSettingsCountOnlyWhenNothingElseIsNamed) {
  const std::string installed = folder.write("installed.toml", "");
  const auto settings_for = [&](const ctl::Whereabouts& given) {
    return with_defaults(given, installed.c_str()).config;
  };
  EXPECT_EQ(settings_for({}), installed);
  EXPECT_EQ(settings_for({.ca_file = "ca.pem"}), installed);
  EXPECT_EQ(settings_for({.config = "own.toml"}), "own.toml");
  EXPECT_EQ(settings_for({.server = "elsewhere"}), "");
  EXPECT_EQ(settings_for({.token_file = "own.token"}), "");
  EXPECT_EQ(with_defaults(ctl::Whereabouts(), folder.path("absent.toml").c_str()).config, "");
}

}  // namespace
}  // namespace mcptt::test
