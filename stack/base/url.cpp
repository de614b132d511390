#include "stack/base/url.hpp"

#include <algorithm>

#include "stack/base/address.hpp"
#include "stack/base/text.hpp"

namespace mcptt {
namespace {

std::uint16_t usual_port(const Url& url) { return url.secure ? 443 : 80; }

Result<> read_authority(std::string_view authority, Url& url) {
  if (authority.find('@') != std::string_view::npos) return fail("the URL must hold no user or password");
  const bool has_port = authority.find(':') != std::string_view::npos && !authority.ends_with(']');
  const auto host = authority.substr(0, has_port ? authority.rfind(':') : authority.size());
  const auto port =
      has_port ? parse_number<std::uint16_t>(authority.substr(host.size() + 1)) : usual_port(url);
  url.port = port.value_or(0);
  if (url.port == 0) return fail("the URL's port is not a number from 1 to 65535");
  const auto address = host.starts_with('[') ? Host::parse(host) : std::nullopt;
  url.host = address ? address->to_string() : to_lower(host);
  const bool is_name =
      url.host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") == std::string::npos;
  if (!address && (host.empty() || host.starts_with('.') || !is_name))
    return fail("the URL's host is not a name, an IPv4 address or an IPv6 address in brackets");
  return {};
}

}  // namespace

Result<Url> Url::parse(std::string_view text, std::string ca_file) {
  auto [scheme, rest] = cut(cut(text, '#').first, ':');
  Url url{.secure = equals_ignoring_case(scheme, "https"), .ca_file = std::move(ca_file)};
  if ((!url.secure && !equals_ignoring_case(scheme, "http")) || !rest.starts_with("//"))
    return fail("the URL must begin with https:// or http://");
  if (!url.secure && !url.ca_file.empty()) return fail("a CA file needs a URL that begins with https://");
  if (std::any_of(rest.begin(), rest.end(), [](unsigned char c) { return c <= ' ' || c >= 0x7f; }))
    return fail("the URL has a space or another character that must be percent-encoded");
  rest.remove_prefix(2);
  const auto authority = rest.substr(0, rest.find_first_of("/?"));
  if (const auto read = read_authority(authority, url); !read) return fail(read);
  rest.remove_prefix(authority.size());
  url.target += rest.starts_with('/') ? rest.substr(1) : rest;
  return url;
}

std::string Url::authority() const {
  const std::string place = host.find(':') == std::string::npos ? host : "[" + host + "]";
  return port == usual_port(*this) ? place : place + ":" + std::to_string(port);
}

bool Url::is_loopback() const {
  const auto address = Host::parse(host);
  return address ? address->is_loopback() : host == "localhost";
}

}  // namespace mcptt
