#include "server/mcpttd/renewal.hpp"

namespace mcptt::server {
namespace {

void reload(std::string_view listener, tls::Credentials* credentials, Log& log) {
  if (credentials == nullptr) return;
  const auto outcome = credentials->reload();
  LogLine line(outcome ? "certificate_reloaded" : "certificate_not_reloaded");
  line.add("listener", listener);
  if (!outcome) line.add("reason", outcome.error().message);
  log.write(outcome ? Severity::info : Severity::error, line);
}

}  // namespace

void reload_certificates(const config::Settings& settings, Log& log) {
  reload("sip", settings.sip.credentials.get(), log);
  reload("admin", settings.admin.credentials.get(), log);
}

std::unique_ptr<jwks::Fetcher> follow_token_keys(Node& node, Log& log) {
  const auto& source = node.settings().auth.jwks_source;
  if (!source) return nullptr;
  auto fetcher = std::make_unique<jwks::Fetcher>(*source, log, [&node](std::vector<security::TokenKey> keys) {
    node.loop().post([&node, keys = std::move(keys)] { node.replace_token_keys(keys); });
  });
  node.on_unknown_token_key([&fetcher = *fetcher] { fetcher.hurry(); });
  return fetcher;
}

}  // namespace mcptt::server
