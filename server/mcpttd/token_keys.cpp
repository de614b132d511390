#include "server/mcpttd/token_keys.hpp"

namespace mcptt::server {

TokenKeys::TokenKeys(Node& node, Xcap* xcap, Log& log) : node_(node), xcap_(xcap), log_(log) {
  node.on_unknown_token_key([this] { hurry(); });
  if (xcap != nullptr) xcap->on_unknown_token_key([this] { hurry(); });
  follow(node.settings().auth.jwks_source);
}

std::optional<TokenKeys::Keys> TokenKeys::stop_for(const std::optional<security::KeySetSource>& next) {
  std::unique_lock lock(mutex_);
  auto last = std::move(fetcher_);
  lock.unlock();  // the signalling loop must not wait for the fetch
  last.reset();
  if (!next || next->url.authority() != url_.authority() || next->url.target != url_.target) fetched_.reset();
  return fetched_;
}

void TokenKeys::follow(const std::optional<security::KeySetSource>& source) {
  if (!source) return;
  url_ = source->url;
  auto fetcher = std::make_unique<jwks::Fetcher>(*source, log_, [this](Keys keys) {
    fetched_ = keys;
    if (xcap_ != nullptr) xcap_->replace_token_keys(keys);
    node_.loop().post([&node = node_, keys = std::move(keys)] { node.replace_token_keys(keys); });
  });
  const std::scoped_lock lock(mutex_);
  fetcher_ = std::move(fetcher);
}

void TokenKeys::hurry() {
  const std::scoped_lock lock(mutex_);
  if (fetcher_) fetcher_->hurry();
}

}  // namespace mcptt::server
