#include "stack/security/token_issuer.hpp"

#include <boost/json/serialize.hpp>

#include "stack/security/base64.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::security {

std::string issue_hs256(std::string_view secret, const McpttId& user, WallTime expiry,
                        std::initializer_list<Scope> scopes) {
  std::string names;
  for (const auto scope : scopes) names.append(names.empty() ? "" : " ").append(name_of(scope));
  const boost::json::object claims{
      {"mcptt_id", user.str()},
      {"exp", std::chrono::floor<std::chrono::seconds>(expiry.time_since_epoch()).count()},
      {"scope", names}};
  const auto text = base64url_encode(R"({"alg":"HS256","typ":"JWT"})") + "." +
                    base64url_encode(boost::json::serialize(claims));
  return text + "." + base64url_encode(hmac_sha256(secret, text));
}

}  // namespace mcptt::security
