#include "stack/jwks/fetcher.hpp"

#include <pthread.h>

#include "stack/http/client.hpp"
#include "stack/security/key_set.hpp"

namespace mcptt::jwks {
namespace {

constexpr Duration longest_fetch = 5s;
constexpr std::size_t largest_set = std::size_t{1} << 20U;

Result<http::Response> get(const Url& url) {
  try {
    return http::Client(url, longest_fetch, largest_set)
        .send({"GET", url.target, {{"Accept", "application/jwk-set+json, application/json"}}});
  } catch (const std::exception& exception) {  // Asio's way to say that descriptors have run out
    return fail(exception.what());
  }
}

}  // namespace

Fetcher::Fetcher(security::KeySetSource source, Log& log, OnKeys on_keys)
    : source_(std::move(source)), log_(log), on_keys_(std::move(on_keys)), thread_([this] { run(); }) {}

Fetcher::~Fetcher() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Fetcher::hurry() {
  const std::scoped_lock lock(mutex_);
  hurried_ = true;
  wake_.notify_one();
}

void Fetcher::run() {
  pthread_setname_np(pthread_self(), "token keys");
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    hurried_ = false;
    lock.unlock();
    const auto outcome = fetch();
    if (!outcome)
      log_.write(Severity::warning,
                 LogLine("token_keys_not_fetched").add("reason", outcome.error().describe()));
    const Instant now = std::chrono::steady_clock::now();
    lock.lock();
    wake_.wait_until(lock, now + std::min(source_.pause, source_.refresh), [this] { return stopping_; });
    if (outcome) wake_.wait_until(lock, now + source_.refresh, [this] { return stopping_ || hurried_; });
  }
}

Result<> Fetcher::fetch() {
  auto response = get(source_.url);
  if (!response) return fail(response);
  if (response->status != 200)
    return fail(source_.url.authority() + " answered " + std::to_string(response->status));
  if (response->body == last_set_) return {};
  auto keys = security::read_key_set(response->body);
  if (!keys) return fail(keys);
  last_set_ = std::move(response->body);
  const auto count = std::ssize(*keys);
  on_keys_(std::move(*keys));
  log_.write(Severity::info, LogLine("token_keys_fetched").add("keys", count));
  return {};
}

}  // namespace mcptt::jwks
