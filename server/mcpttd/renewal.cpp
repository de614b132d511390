#include "server/mcpttd/renewal.hpp"

#include "stack/tls/certificate_reload.hpp"

namespace mcptt::server {

void reload_certificates(const config::Settings& settings, Log& log) {
  tls::reload_certificate("sip", settings.sip.credentials.get(), log);
  tls::reload_certificate("admin", settings.admin.credentials.get(), log);
  tls::reload_certificate("xcap", settings.xcap.credentials.get(), log);
}

std::unique_ptr<jwks::Fetcher> follow_token_keys(Node& node, Xcap* xcap, Log& log) {
  const auto& source = node.settings().auth.jwks_source;
  if (!source) return nullptr;
  auto fetcher =
      std::make_unique<jwks::Fetcher>(*source, log, [&node, xcap](std::vector<security::TokenKey> keys) {
        if (xcap != nullptr) xcap->replace_token_keys(keys);
        node.loop().post([&node, keys = std::move(keys)] { node.replace_token_keys(keys); });
      });
  const auto hurry = [&fetcher = *fetcher] { fetcher.hurry(); };
  node.on_unknown_token_key(hurry);
  if (xcap != nullptr) xcap->on_unknown_token_key(hurry);
  return fetcher;
}

}  // namespace mcptt::server
