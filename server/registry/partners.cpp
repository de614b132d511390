#include "server/registry/partners.hpp"

#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

// Of a canonical URI; empty for tel:.
std::string_view domain_in(std::string_view uri) {
  if (uri.starts_with("tel:")) return {};
  const auto at = uri.rfind('@');
  return cut(uri.substr(1 + (at == std::string_view::npos ? uri.find(':') : at)), ':').first;
}

const Peer* partner_at(const config::Settings& settings, std::string_view uri) {
  for (const auto& partner : settings.partners) {
    if (partner.domain == domain_in(uri)) return &partner;
  }
  return nullptr;
}

}  // namespace

const Peer* partner_of(const config::Settings& settings, const FunctionalAlias& alias) {
  return partner_at(settings, alias.str());
}

const Peer* partner_of(const config::Settings& settings, const Directory& directory, const McpttId& user) {
  const Peer* partner = partner_at(settings, user.str());
  return partner != nullptr && directory.profile(user) == nullptr ? partner : nullptr;
}

bool is_ours(const config::Settings& settings, const Directory& directory, const McpttId& user) {
  const auto domain = domain_in(user.str());
  return domain == settings.domain || domain.empty() || directory.profile(user) != nullptr;
}

}  // namespace mcptt::server
