#include "config/reload.hpp"
#include "server/node/node.hpp"

namespace mcptt::server {

// Running calls and bindings keep what they were given; each limit applies to the next request.
void Node::reload(const config::Settings& settings) {
  config::take_reloadable(settings_, settings);
  slots_.limit_to(settings_.limits.calls_per_user);
  journal_.follow_settings();
  if (auto verifier = security::TokenVerifier::create(settings_.auth))
    authorisation_.replace_verifier(std::move(*verifier));
}

}  // namespace mcptt::server
