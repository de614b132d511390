#include "server/admin/xcap.hpp"

#include "server/admin/default_service_config.hpp"
#include "server/admin/document_types.hpp"
#include "server/node/node.hpp"

namespace mcptt::server {
namespace {

constexpr std::string_view service_config_path = "/org.3gpp.mcptt.service-config/global/service-config.xml";

// A user has one profile here, so any index names it.
bool is_profile_name(std::string_view name) {
  constexpr std::string_view start = "mcptt-user-profile-";
  constexpr std::string_view end = ".xml";
  if (name == "mcptt-user-profile") return true;
  return name.starts_with(start) && name.ends_with(end) &&
         parse_number<std::uint8_t>(name.substr(start.size(), name.size() - start.size() - end.size()));
}

// Nothing unless that is the path of a profile.
std::optional<McpttId> profile_owner_in(std::string_view path) {
  constexpr std::string_view users = "/org.3gpp.mcptt.user-profile/users/";
  if (!path.starts_with(users)) return std::nullopt;
  const auto [user, name] = cut(path.substr(users.size()), '/');
  if (!is_profile_name(name)) return std::nullopt;
  return McpttId::parse(percent_decode(user).value_or(""));
}

}  // namespace

Xcap::Xcap(Node& node, Loop& loop, Log& log, security::TokenVerifier verifier)
    : node_(node),
      loop_(loop),
      log_(log),
      verifier_(std::move(verifier)),
      default_service_config_(default_service_config(node.settings().domain)) {}

void Xcap::replace_verifier(security::TokenVerifier verifier) {
  loop_.post([this, verifier = std::move(verifier)] { verifier_ = verifier; });
}

void Xcap::replace_token_keys(std::vector<security::TokenKey> keys) {
  loop_.post([this, keys = std::move(keys)] { verifier_.replace_keys(keys); });
}

void Xcap::handle(const http::Request& request, const http::Responder& respond) {
  const auto path = cut(request.target, '?').first;
  const auto owner = profile_owner_in(path);
  if (!owner && path != service_config_path) return respond(http::problem(404, "there is no such document"));
  if (request.method != "GET")
    return respond(with_header(http::problem(405, "documents can only be read here"), "Allow", "GET, HEAD"));
  const auto user = authenticate(request);
  if (!user) return respond(user.error());
  // Whether or not that user exists
  if (owner && *owner != *user) return respond(refuse(403, "this is not the profile of " + user->str()));
  node_.loop().post([this, fetch = Fetch{*user, owner.has_value(), Preconditions(request.headers), respond}] {
    read(fetch);
  });
}

// RFC 6750 3.1
Result<McpttId, http::Response> Xcap::authenticate(const http::Request& request) {
  const auto token = http::find_bearer_token(request);
  if (!token) {
    return tl::unexpected(
        with_header(http::problem(401, "this needs Authorization: Bearer with an access token"),
                    "WWW-Authenticate", "Bearer"));
  }
  const auto claims = verifier_.identify(*token, loop_.clock().wall());
  if (!claims && verifier_.lacks_key_for(*token)) {
    if (on_unknown_token_key_) on_unknown_token_key_();
    if (verifier_.awaits_keys())
      return tl::unexpected(
          with_header(refuse(503, "the keys of tokens are not known yet"), "Retry-After", "5"));
  }
  if (!claims) return tl::unexpected(refuse(401, claims.error().message, "invalid_token"));
  if (const auto granted = claims->demand(security::Scope::config_management); !granted)
    return tl::unexpected(refuse(403, granted.error().message, "insufficient_scope"));
  return claims->mcptt_id;
}

http::Response Xcap::refuse(unsigned status, const std::string& reason, std::string_view bearer_error) {
  log_.write(Severity::warning, LogLine("xcap_refused").add("status", status).add("reason", reason));
  auto problem = http::problem(status, reason);
  if (bearer_error.empty()) return problem;
  return with_header(std::move(problem), "WWW-Authenticate",
                     "Bearer error=\"" + std::string(bearer_error) + '"');
}

// On the signalling loop
void Xcap::read(const Fetch& fetch) {
  const auto done = [this, fetch](Result<std::optional<std::string>> xml) {
    loop_.post([this, fetch, xml = std::move(xml)] { fetch.respond(answer(fetch, xml)); });
  };
  if (fetch.wants_profile) return node_.store().read_profile(fetch.user, done);
  // It names the users of each alias, and the token's issuer may serve other systems too.
  if (node_.directory().profile(fetch.user) == nullptr)
    return fetch.respond(refuse(403, fetch.user.str() + " is not served here"));
  node_.store().read_service_configuration(done);
}

http::Response Xcap::answer(const Fetch& fetch, const Result<std::optional<std::string>>& xml) {
  if (!xml) {
    log_.write(Severity::error, LogLine("store_failed").add("reason", xml.error().message));
    return with_header(http::problem(503, "the store cannot be read"), "Retry-After", "5");
  }
  if (!*xml && fetch.wants_profile) return http::problem(404, "no profile is stored for " + fetch.user.str());
  const std::string& document = *xml ? **xml : default_service_config_;
  const std::string tag = entity_tag_of(document);
  std::vector<http::Header> headers{{"ETag", tag}, {"Cache-Control", "private, no-cache"}};
  if (fetch.preconditions.fails_if_none_match(tag)) return {.status = 304, .headers = std::move(headers)};
  return {.content_type = fetch.wants_profile ? user_profile_type : service_config_type,
          .headers = std::move(headers),
          .body = document};
}

}  // namespace mcptt::server
