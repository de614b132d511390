#include "client/cli/profile_fetcher.hpp"

#include <fmt/core.h>

#include <utility>

#include "stack/http/client.hpp"

namespace mcptt::client {
namespace {

constexpr Duration between_profile_fetches = 10min;

Result<http::Response> get_from(const Url& server, const http::Request& request) {
  constexpr Duration longest_request = 5s;
  constexpr std::size_t largest_profile = std::size_t{1} << 20U;
  try {
    return http::Client(server, longest_request, largest_profile).send(request);
  } catch (const std::exception& exception) {  // Asio's way to say that descriptors have run out
    return fail(exception.what());
  }
}

std::string profile_path(const ProfileFetcher::Source& source) {
  return fmt::format("{}{}org.3gpp.mcptt.user-profile/users/{}/{}", source.root.target,
                     source.root.target.ends_with('/') ? "" : "/", percent_encode(source.user.str(), ":@"),
                     percent_encode(source.document));
}

}  // namespace

ProfileFetcher::ProfileFetcher(Loop& loop, Source source, Handlers handlers)
    : loop_(loop), source_(std::move(source)), handlers_(std::move(handlers)), next_(loop.clock()) {}

// One that is under way may have read the document before the change that the user is asking about.
void ProfileFetcher::fetch() {
  asked_ = true;
  if (!under_way_) start();
}

void ProfileFetcher::start() {
  next_.stop();
  under_way_ = true;
  tells_ = std::exchange(asked_, false);
  thread_ = std::jthread([this, tag = held_ ? held_->entity_tag : ""] {
    loop_.post([this, outcome = get(tag)] { on_outcome(outcome); });
  });
}

ProfileFetcher::Outcome ProfileFetcher::get(const std::string& entity_tag) const {
  const auto token = source_.token();
  if (!token) return fail(token);
  http::Request request{"GET", profile_path(source_), {{"Authorization", "Bearer " + *token}}};
  if (!entity_tag.empty()) request.headers.push_back({"If-None-Match", entity_tag});
  const auto response = get_from(source_.root, request);
  if (!response) return fail(response);
  if (response->status == 304 && !entity_tag.empty()) return std::nullopt;
  if (response->status != 200) {
    const auto why = http::find_header(response->headers, "WWW-Authenticate");
    return fail(fmt::format("{} answered {}{}{}", source_.root.authority(), response->status, why ? ": " : "",
                            why.value_or("")));
  }
  auto profile = policy::parse_profile(response->body);
  if (!profile) return fail("the document is no user profile: " + profile.error().describe());
  if (profile->id != source_.user) return fail("the document is the profile of " + profile->id.str());
  return Version{std::move(*profile), std::string(http::find_header(response->headers, "ETag").value_or(""))};
}

void ProfileFetcher::on_outcome(const Outcome& outcome) {
  under_way_ = false;
  const bool tells = tells_;
  const auto earlier_failure = std::exchange(failure_, std::nullopt);
  const bool changed = outcome && *outcome && (!held_ || held_->profile != (*outcome)->profile);
  if (outcome && *outcome) held_ = **outcome;
  if (outcome) pauses_.reset();
  next_.start(outcome ? between_profile_fetches : pauses_.next(loop_.random()), [this] { start(); });
  if (asked_) start();

  if (!outcome) failure_ = outcome.error().message;
  if (changed) handlers_.changed(held_->profile);
  if (!tells && !changed && failure_ == earlier_failure) return;
  if (failure_) return handlers_.tell(ProfileUnavailable{*failure_});
  handlers_.tell(ProfileFetched{.changed = changed,
                                .sent = outcome->has_value(),
                                .entity_tag = held_->entity_tag,
                                .enabled = held_->profile.enabled});
}

}  // namespace mcptt::client
