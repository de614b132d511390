#include "stack/kms_client/key_fetcher.hpp"

#include "stack/http/client.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/kms/fetch.hpp"

namespace mcptt::kms {
namespace {

// A key's first use builds its tables, which takes as long as eight later ones. No call should wait for that.
void warm_up(const keys::KeyRing& ring, WallTime now) {
  constexpr auto purpose = keys::Purpose::private_call;
  if (const auto sealed = keys::seal_new_key(ring, purpose, ring.uri(), now, keys::Identities::clear))
    keys::open_key(ring, purpose, sealed->message, now, ring.uri());
}

}  // namespace

KeyFetcher::KeyFetcher(Loop& loop, Url kms, std::string identity, Token token)
    : loop_(loop), kms_(std::move(kms)), identity_(std::move(identity)), token_(std::move(token)) {
  if (kms_.target.ends_with('/')) kms_.target.pop_back();
}

// A keeper asks again only once it has had its answer, so the last thread has done its work.
keys::KeySource KeyFetcher::source() {
  return [this](WallTime now, keys::KeysFetched done) {
    thread_ = std::jthread(
        [this, now, done = std::move(done)] { loop_.post([done, ring = fetch(now)] { done(ring); }); });
  };
}

Result<std::shared_ptr<const keys::KeyRing>> KeyFetcher::fetch(WallTime now) const {
  constexpr Duration longest_request = 5s;
  constexpr std::size_t largest_response = std::size_t{1} << 20U;
  const auto token = token_();
  if (!token) return fail(token);
  try {
    http::Client client(kms_, longest_request, largest_response);
    const auto send = [&](http::Request request) {
      request.target.insert(0, kms_.target);
      return client.send(request);
    };
    auto ring = fetch_key_ring(send, *token, identity_, now);
    if (ring) warm_up(**ring, now);
    return ring;
  } catch (const std::exception& exception) {  // Asio's way to say that descriptors have run out
    return fail(exception.what());
  }
}

}  // namespace mcptt::kms
