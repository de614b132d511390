#pragma once

#include <thread>

#include "stack/base/url.hpp"
#include "stack/keys/key_keeper.hpp"

namespace mcptt::kms {

// Gets one identity's keys from a KMS by HTTPS, on a thread of its own. It must outlive whatever uses its
// source.
class KeyFetcher {
 public:
  // Called on that thread, for each fetch.
  using Token = std::function<Result<std::string>()>;

  // Any path in `kms` comes before those of TS 33.180 D.2.
  KeyFetcher(Loop& loop, Url kms, std::string identity, Token token);

  keys::KeySource source();

 private:
  Result<std::shared_ptr<const keys::KeyRing>> fetch(WallTime now) const;

  Loop& loop_;
  Url kms_;
  std::string identity_;
  Token token_;
  std::jthread thread_;  // it is waited for when this goes
};

}  // namespace mcptt::kms
