#include "server/mcpttd/reload.hpp"

#include <fmt/format.h>

#include "stack/tls/certificate_reload.hpp"

namespace mcptt::server {

void Reload::run() {
  const auto& settings = at_start_.settings;
  tls::reload_certificate("sip", settings.sip.credentials.get(), to_.log);
  tls::reload_certificate("admin", settings.admin.credentials.get(), to_.log);
  tls::reload_certificate("xcap", settings.xcap.credentials.get(), to_.log);
  if (const auto outcome = reload_settings(); !outcome)
    to_.log.write(Severity::error, LogLine("settings_not_reloaded").add("reason", outcome.error().message));
}

Result<> Reload::reload_settings() {
  auto fresh = config::read_settings_file(path_);
  if (!fresh) return fail(fresh);
  auto verifier = security::TokenVerifier::create(fresh->settings.auth);
  if (!verifier) return fail(path_ + ": " + verifier.error().message);

  auto changed = config::differing_keys(latest_, *fresh);
  std::erase_if(changed, std::not_fn(config::is_reloadable));
  auto waiting = config::differing_keys(at_start_, *fresh);
  std::erase_if(waiting, config::is_reloadable);
  latest_ = std::move(*fresh);

  to_.log.set_minimum(latest_.settings.log.level);
  if (!waiting.empty()) {
    to_.log.write(Severity::warning,
                  LogLine("settings_need_restart").add("keys", fmt::to_string(fmt::join(waiting, ","))));
  }
  hand_over(latest_.settings, std::move(*verifier),
            LogLine("settings_reloaded").add("changed", fmt::to_string(fmt::join(changed, ","))));
  return {};
}

void Reload::hand_over(const config::Settings& settings, security::TokenVerifier verifier,
                       const LogLine& done) {
  to_.admin_loop.post([&tokens = to_.admin_tokens, admin = settings.admin] {
    tokens.admin = admin.token;
    tokens.read_only = admin.read_token;
  });
  // The published keys go with the new settings in one step, so that no log-on falls between the two.
  const auto keys = to_.token_keys.stop_for(settings.auth.jwks_source);
  if (keys) verifier.replace_keys(*keys);
  if (to_.xcap != nullptr) to_.xcap->replace_verifier(std::move(verifier));
  to_.node.loop().post([&node = to_.node, &log = to_.log, settings, keys, done] {
    node.reload(settings);
    if (keys) node.replace_token_keys(*keys);
    log.write(Severity::info, done);
  });
  to_.token_keys.follow(settings.auth.jwks_source);
}

}  // namespace mcptt::server
