#include "stack/kms/fetch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "stack/base/text.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/keys/ntp_time.hpp"
#include "stack/kms/document.hpp"

namespace mcptt::kms {
namespace {

// What `read` finds in the answer to `operation`.
template <class T>
Result<T> content_of(const http::Response& response, std::string_view operation,
                     Result<T> (*read)(std::string_view)) {
  if (response.status != 200) {
    const auto error = read_error(response.body);
    return fail(fmt::format("the KMS refused {} with {}{}", operation, response.status,
                            error ? ": " + error->message : ""));
  }
  auto content = read(response.body);
  if (!content) return fail(fmt::format("the KMS's answer to {}: {}", operation, content.error().describe()));
  return content;
}

// A KMS may refuse what is optional in any way. One that stops answering fails the whole fetch, so that a
// good ring is not replaced by a poorer one.
class Fetch {
 public:
  Fetch(const Send& send, std::string_view token, std::string_view uri, WallTime now)
      : send_(send), token_(token), uri_(uri), now_(now) {}

  Result<std::shared_ptr<const keys::KeyRing>> run() {
    for (const auto step :
         {&Fetch::get_home, &Fetch::get_present_keys, &Fetch::get_missing_keys, &Fetch::get_others}) {
      if (const auto outcome = (this->*step)(); !outcome) return fail(outcome);
    }
    return keys::KeyRing::make(uri_, home_, sets_, others_);
  }

 private:
  Result<> get_home() {
    const auto response = post("init");
    if (!response) return fail(response);
    auto home = content_of(*response, "init", read_init);
    if (!home) return fail(home);
    home_ = std::move(*home);
    return {};
  }

  Result<> get_present_keys() {
    auto response = post("keyprov/" + percent_encode(uri_));
    if (response && (response->status == 400 || response->status == 404)) response = post("keyprov");
    if (!response) return fail(response);
    return take_keys(*response);
  }

  // The present period is among them when the KMS's clock is in another.
  Result<> get_missing_keys() {
    for (const auto time : wanted_times()) {
      if (holds(home_.period_at(time))) continue;
      const auto response = post(fmt::format("keyprov/{}/{:016X}", percent_encode(uri_), keys::to_ntp(time)));
      if (!response) return fail(response);
      static_cast<void>(take_keys(*response));
    }
    if (!holds(home_.period_at(now_)))
      return fail("the KMS gave no keys for this identity in the present period");
    return {};
  }

  Result<> get_others() {
    const auto response = post("certcache");
    if (!response) return fail(response);
    if (auto others = content_of(*response, "certcache", read_cert_cache)) others_ = std::move(*others);
    return {};
  }

  Result<> take_keys(const http::Response& response) {
    auto given = content_of(response, "keyprov", read_key_prov);
    if (!given) return fail(given);
    for (auto& user : *given) {
      // The keys fit only the KMS's spelling of the URI, and a ring has one spelling.
      const bool is_ours = sets_.empty() ? keys::is_same_uri(user.user_uri, uri_) : user.user_uri == uri_;
      if (!is_ours || !keys::is_same_uri(user.kms_uri, home_.kms_uri) || !lacks(user.set.period)) continue;
      uri_ = user.user_uri;
      sets_.push_back(std::move(user.set));
    }
    return {};
  }

  std::array<WallTime, 3> wanted_times() const {
    return {now_, now_ - keys::most_clock_skew, home_.start_of(home_.period_at(now_) + 1)};
  }

  bool holds(std::uint64_t period) const {
    return std::any_of(sets_.begin(), sets_.end(),
                       [&](const keys::KeySet& set) { return set.period == period; });
  }

  bool lacks(std::uint64_t period) const {
    const auto times = wanted_times();
    return !holds(period) && std::any_of(times.begin(), times.end(),
                                         [&](WallTime time) { return home_.period_at(time) == period; });
  }

  // A request needs a body only to be signed.
  Result<http::Response> post(std::string_view operation) const {
    return send_({.method = "POST",
                  .target = fmt::format("{}/{}", root_path, operation),
                  .headers = {{"Authorization", fmt::format("Bearer {}", token_)},
                              {"Content-Type", std::string(media_type)}}});
  }

  const Send& send_;
  std::string_view token_;
  std::string uri_;
  WallTime now_;
  keys::KmsCertificate home_;
  std::vector<keys::KeySet> sets_;
  std::vector<keys::KmsCertificate> others_;
};

}  // namespace

Result<std::shared_ptr<const keys::KeyRing>> fetch_key_ring(const Send& send, std::string_view token,
                                                            std::string_view uri, WallTime now) {
  return Fetch(send, token, uri, now).run();
}

}  // namespace mcptt::kms
