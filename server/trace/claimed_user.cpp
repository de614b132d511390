#include "server/trace/claimed_user.hpp"

#include <algorithm>
#include <boost/json/parse.hpp>

#include "stack/security/base64.hpp"

namespace mcptt::server {

bool may_carry_token(const sip::Message& request) {
  if (request.method != sip::Method::register_ && request.method != sip::Method::publish) return false;
  return request.body.find("mcptt-access-token") != std::string_view::npos ||
         request.body.find('\0') != std::string_view::npos;
}

// "eyJ" is how a JSON object begins in base64.
std::string_view find_token(std::string_view text) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.";
  for (auto start = text.find("eyJ"); start != std::string_view::npos; start = text.find("eyJ")) {
    text.remove_prefix(start);
    const auto run = text.substr(0, text.find_first_not_of(alphabet));
    if (std::ranges::count(run, '.') >= 2 && run.size() >= 32) return run;
    text.remove_prefix(run.size());
  }
  return {};
}

McpttId user_claimed_in(std::string_view text) {
  const auto payload = security::base64url_decode(cut(cut(find_token(text), '.').second, '.').first);
  if (!payload) return {};
  boost::json::error_code error;
  const auto claims = boost::json::parse(*payload, error);
  const auto* id = claims.is_object() ? claims.get_object().if_contains("mcptt_id") : nullptr;
  if (id == nullptr || !id->is_string()) return {};
  return McpttId::parse(id->get_string()).value_or(McpttId());
}

}  // namespace mcptt::server
