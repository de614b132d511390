#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "stack/base/log.hpp"
#include "stack/security/key_set_source.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::jwks {

// Follows a published JWK Set, on a thread of its own. The first fetch begins at once. One that fails, or
// brings no usable key, is logged and tried again.
class Fetcher {
 public:
  // Called on that thread with the whole set: the first, and then each that differs from the last.
  using OnKeys = std::function<void(std::vector<security::TokenKey>)>;

  Fetcher(security::KeySetSource source, Log& log, OnKeys on_keys);
  Fetcher(const Fetcher&) = delete;
  Fetcher& operator=(const Fetcher&) = delete;
  // Waits for a fetch that is under way.
  ~Fetcher();

  // For a token that names an unknown key: fetches as soon as the source's pause allows. It never waits, and
  // may be called from any thread.
  void hurry();

 private:
  void run();
  Result<> fetch();

  const security::KeySetSource source_;
  Log& log_;
  OnKeys on_keys_;
  std::optional<std::string> last_set_;

  std::mutex mutex_;
  std::condition_variable wake_;
  bool hurried_ = false;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace mcptt::jwks
