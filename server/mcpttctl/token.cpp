#include "server/mcpttctl/token.hpp"

#include <fmt/core.h>

#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/security/token_issuer.hpp"

namespace mcptt::ctl {

cli::Command TokenCommand::declare(cli::Command& program) {
  auto command = program.subcommand("token", "For labs: print an HS256 access token");
  command.option("identity", "URI", identity, "An MCPTT ID, or the server's security identity").required();
  command.option("--secret-file", "FILE", secret_file, "The HS256 secret of whoever is to take it")
      .required();
  command
      .option("--scope", "SCOPE", scope,
              "For the MCPTT service and its documents, for a KMS's keys, or for both")
      .one_of({"service", "keys", "both"});
  command.option("--lifetime", "SECONDS", lifetime, "How long it is good for");
  return command;
}

Result<> TokenCommand::print() const {
  using enum security::Scope;
  const auto owner = McpttId::parse(identity);
  if (!owner) return fail(fmt::format("\"{}\" is not a URI such as sip:alice@mcptt.example.org", identity));
  const std::chrono::seconds span(parse_number<std::uint32_t>(lifetime).value_or(0));
  if (span == 0s) return fail("--lifetime: this must be a number of seconds from 1");
  return read_secret(secret_file).map([&](const std::string& secret) {
    const auto issue = [&](std::initializer_list<security::Scope> scopes) {
      return security::issue_hs256(secret, *owner, std::chrono::system_clock::now() + span, scopes);
    };
    if (scope == "keys") return fmt::print("{}\n", issue({key_management}));
    fmt::print("{}\n", scope == "both" ? issue({ptt_service, config_management, key_management})
                                       : issue({ptt_service, config_management}));
  });
}

}  // namespace mcptt::ctl
