#include "stack/kms/service.hpp"

#include <fmt/core.h>

#include "stack/base/text.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/keys/ntp_time.hpp"
#include "stack/kms/document.hpp"

namespace mcptt::kms {
namespace {

http::Response with_body(std::string body) {
  return {.content_type = std::string(media_type),
          .headers = {{"Cache-Control", "no-store"}},
          .body = std::move(body)};
}

http::Response refusal(const Heading& heading, unsigned status, std::string reason,
                       std::optional<http::Header> header = {}) {
  auto response = with_body(write_error(heading, {std::to_string(status), std::move(reason)}));
  response.status = status;
  if (header) response.headers.push_back(std::move(*header));
  return response;
}

// RFC 6750 3
tl::unexpected<http::Response> challenge(const Heading& heading, unsigned status, std::string reason,
                                         std::string value) {
  return tl::unexpected(
      refusal(heading, status, std::move(reason), http::Header{"WWW-Authenticate", std::move(value)}));
}

// The operation and its arguments. Empty when the path names none.
std::vector<std::string_view> operation_in(std::string_view path) {
  if (!path.starts_with(root_path) || !path.substr(root_path.size()).starts_with('/')) return {};
  auto parts = split(path.substr(root_path.size()), "/");
  const auto is = [&](std::string_view name, std::size_t most_arguments) {
    return !parts.empty() && parts.front() == name && parts.size() <= 1 + most_arguments;
  };
  if (!is("init", 0) && !is("keyprov", 2) && !is("certcache", 1)) return {};
  return parts;
}

std::optional<WallTime> time_in(std::string_view digits, WallTime now) {
  std::uint64_t timestamp = 0;
  const char* end = digits.data() + digits.size();
  if (digits.size() != 16 || std::from_chars(digits.data(), end, timestamp, 16).ptr != end)
    return std::nullopt;
  return keys::from_ntp(timestamp, now);
}

}  // namespace

Service::Service(keys::KeyIssuer issuer, security::TokenVerifier verifier,
                 std::vector<keys::KmsCertificate> others)
    : issuer_(std::move(issuer)), verifier_(std::move(verifier)), others_(std::move(others)) {}

http::Response Service::answer(const http::Request& request, WallTime now) const {
  const auto path = cut(request.target, '?').first;
  Heading heading{.kms_uri = issuer_.certificate().kms_uri, .time = now, .request_url = std::string(path)};
  const auto operation = operation_in(path);
  if (operation.empty()) return refusal(heading, 404, "there is no such operation");
  if (request.method != "POST")
    return refusal(heading, 405, "this needs POST", http::Header{"Allow", "POST"});
  const auto user = authorise(request, heading);
  if (!user) return user.error();

  heading.user_uri = user->str();
  if (operation.front() == "init") return with_body(write_init(heading, issuer_.certificate()));
  if (operation.front() == "certcache") return with_body(write_cert_cache(heading, others_));
  return provide_keys(heading, operation);
}

Result<McpttId, http::Response> Service::authorise(const http::Request& request,
                                                   const Heading& heading) const {
  constexpr auto scope = security::Scope::key_management;
  const auto [scheme, token] =
      cut(trim(http::find_header(request.headers, "Authorization").value_or("")), ' ');
  if (!equals_ignoring_case(scheme, "Bearer"))
    return challenge(heading, 401, "this needs an access token", "Bearer");
  const auto claims = verifier_.identify(trim(token), heading.time);
  if (!claims) return challenge(heading, 401, claims.error().message, R"(Bearer error="invalid_token")");
  if (const auto granted = claims->demand(scope); !granted) {
    return challenge(heading, 403, granted.error().message,
                     fmt::format(R"(Bearer error="insufficient_scope", scope="{}")", name_of(scope)));
  }
  return claims->mcptt_id;
}

// keyprov, then perhaps a URI, then perhaps a time
http::Response Service::provide_keys(const Heading& heading,
                                     const std::vector<std::string_view>& path) const {
  const auto& home = issuer_.certificate();
  const auto now = heading.time;
  const auto uri = path.size() > 1 ? percent_decode(path[1]) : heading.user_uri;
  if (!uri) return refusal(heading, 400, "the URI is wrongly escaped");
  const auto time = path.size() > 2 ? time_in(path[2], now) : now;
  if (!time) return refusal(heading, 400, "the time is not 16 hexadecimal digits");

  if (!keys::is_same_uri(*uri, heading.user_uri))
    return refusal(heading, 403, "the token is for another identity");
  if (!home.vouches_for(heading.user_uri))
    return refusal(heading, 403, "the identity is outside this KMS's domains");
  // The caller looks back by the skew, on a clock that may itself be behind.
  const auto period = home.period_at(*time);
  if (period < home.period_at(now - 2 * keys::most_clock_skew) || period > home.period_at(now) + 1)
    return refusal(heading, 403, "the time is too far from the present");
  return with_body(write_key_prov(heading, home, issuer_.issue(heading.user_uri, period)));
}

}  // namespace mcptt::kms
