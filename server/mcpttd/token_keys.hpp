#pragma once

#include "server/admin/xcap.hpp"
#include "server/node/node.hpp"
#include "stack/jwks/fetcher.hpp"

namespace mcptt::server {

// Gives the node and XCAP the keys that auth.jwks_url publishes. Make it before their loops run, and keep it
// until those have stopped.
class TokenKeys {
 public:
  using Keys = std::vector<security::TokenKey>;

  // `xcap` may be null.
  TokenKeys(Node& node, Xcap* xcap, Log& log);

  // Waits for a fetch that is under way. Gives the keys that are known, if `next` is where they came from.
  std::optional<Keys> stop_for(const std::optional<security::KeySetSource>& next);
  void follow(const std::optional<security::KeySetSource>& source);

 private:
  void hurry();

  Node& node_;
  Xcap* xcap_;
  Log& log_;
  Url url_;
  std::optional<Keys> fetched_;  // the fetcher's, while there is one
  std::mutex mutex_;             // for the pointer below
  std::unique_ptr<jwks::Fetcher> fetcher_;
};

}  // namespace mcptt::server
