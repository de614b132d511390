#pragma once

#include "server/admin/entity_tags.hpp"
#include "stack/base/log.hpp"
#include "stack/http/listener.hpp"
#include "stack/security/token_verifier.hpp"

namespace mcptt::server {

class Node;

// Gives each user their own profile and the service configuration (RFC 4825), whole and only
// to read. It belongs to `loop`, which checks tokens and hashes documents; the signalling loop only passes
// requests to the store.
class Xcap {
 public:
  Xcap(Node& node, Loop& loop, Log& log, security::TokenVerifier verifier);

  void handle(const http::Request& request, const http::Responder& respond);

  // From any thread.
  void replace_verifier(security::TokenVerifier verifier);
  // For auth.jwks_url, as the node's two. The first may be called from any thread.
  void replace_token_keys(std::vector<security::TokenKey> keys);
  void on_unknown_token_key(std::function<void()> action) { on_unknown_token_key_ = std::move(action); }

 private:
  struct Fetch {
    McpttId user;
    bool wants_profile = false;
    Preconditions preconditions;
    http::Responder respond;
  };

  Result<McpttId, http::Response> authenticate(const http::Request& request);
  http::Response refuse(unsigned status, const std::string& reason, std::string_view bearer_error = {});
  void read(const Fetch& fetch);
  http::Response answer(const Fetch& fetch, const Result<std::optional<std::string>>& xml);

  Node& node_;
  Loop& loop_;
  Log& log_;
  security::TokenVerifier verifier_;
  std::function<void()> on_unknown_token_key_;
  const std::string default_service_config_;
};

}  // namespace mcptt::server
