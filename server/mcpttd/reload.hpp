#pragma once

#include "config/reload.hpp"
#include "server/admin/api.hpp"
#include "server/mcpttd/token_keys.hpp"
#include "stack/net/stderr_log.hpp"

namespace mcptt::server {

// What SIGHUP does. It reads files and may wait, so it has a thread of its own, and posts to the others.
class Reload {
 public:
  struct Receivers {
    Node& node;
    Xcap* xcap;  // or null
    TokenKeys& token_keys;
    Loop& admin_loop;
    AdminTokens& admin_tokens;
    net::StderrLog& log;
  };

  // `at_start` outlives it.
  Reload(std::string path, const config::Reading& at_start, const Receivers& receivers)
      : path_(std::move(path)), at_start_(at_start), latest_(at_start), to_(receivers) {}

  void run();

 private:
  Result<> reload_settings();
  void hand_over(const config::Settings& settings, security::TokenVerifier verifier, const LogLine& done);

  std::string path_;
  const config::Reading& at_start_;
  config::Reading latest_;
  Receivers to_;
};

}  // namespace mcptt::server
