#pragma once

#include "stack/base/log.hpp"
#include "stack/tls/credentials.hpp"

namespace mcptt::tls {

// Logs the outcome. A listener without TLS has null for its credentials.
inline void reload_certificate(std::string_view listener, Credentials* credentials, Log& log) {
  if (credentials == nullptr) return;
  const auto outcome = credentials->reload();
  LogLine line(outcome ? "certificate_reloaded" : "certificate_not_reloaded");
  line.add("listener", listener);
  if (!outcome) line.add("reason", outcome.error().message);
  log.write(outcome ? Severity::info : Severity::error, line);
}

}  // namespace mcptt::tls
