#include "server/mcpttd/renewal.hpp"

#include "stack/tls/certificate_reload.hpp"

namespace mcptt::server {

void reload_certificates(const config::Settings& settings, Log& log) {
  tls::reload_certificate("sip", settings.sip.credentials.get(), log);
  tls::reload_certificate("admin", settings.admin.credentials.get(), log);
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
