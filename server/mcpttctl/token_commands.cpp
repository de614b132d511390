#include <fmt/core.h>

#include "server/mcpttctl/subcommands.hpp"
#include "stack/base/file.hpp"
#include "stack/security/token_issuer.hpp"

namespace mcptt::ctl {
namespace {

Result<Exit> issue_token(const Invocation& given) {
  using enum security::Scope;
  const std::string& identity = given.arguments.front();
  const auto owner = McpttId::parse(identity);
  if (!owner) return fail(fmt::format("\"{}\" is not a URI such as sip:alice@mcptt.example.org", identity));
  const std::chrono::seconds span(
      given.has("--lifetime") ? parse_number<std::uint32_t>(given.value("--lifetime")).value_or(0) : 3600);
  if (span == 0s) return fail("--lifetime: this must be a number of seconds from 1");
  const auto secret = read_secret(given.value("--secret-file"));
  if (!secret) return fail(secret);
  const auto issue = [&](std::initializer_list<security::Scope> scopes) {
    const std::string token =
        security::issue_hs256(*secret, *owner, std::chrono::system_clock::now() + span, scopes);
    return report(given, token, {{"token", token}});
  };
  if (given.value("--scope") == "keys") return issue({key_management});
  if (given.value("--scope") == "both") return issue({ptt_service, config_management, key_management});
  return issue({ptt_service, config_management});
}

}  // namespace

Subcommands token_commands() {
  return {
      {.name = "token",
       .arguments = "URI",
       .summary = "For labs: print an HS256 access token",
       .details = "URI is an MCPTT ID, or the server's security identity. It reads no settings, since those "
                  "may name\n"
                  "the token that it is to make.",
       .examples = {"sip:alice@mcptt.example.org --secret-file token.secret --scope both > alice.token"},
       .options = {{.name = "--secret-file",
                    .kind = "FILE",
                    .help = "The HS256 secret of whoever is to take it",
                    .required = true},
                   {"--scope", "SCOPE",
                    "For the MCPTT service and its documents (the default), a KMS's keys, or both",
                    "service keys both"},
                   {"--lifetime", "SECONDS", "How long it is good for; by default 3600"}},
       .run_without_server = issue_token},
  };
}

}  // namespace mcptt::ctl
