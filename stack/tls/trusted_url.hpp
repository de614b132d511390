#pragma once

#include "stack/base/url.hpp"
#include "stack/tls/trust.hpp"

namespace mcptt::tls {

// A place that keys may come from: https: with a CA file that can be used, or loopback.
inline Result<Url> trusted_url(std::string_view text, const std::string& ca_file) {
  auto url = Url::parse(text, ca_file);
  if (url && !url->secure && !url->is_loopback())
    return fail("must begin with https://, unless its host is loopback");
  if (!url || ca_file.empty()) return url;
  if (const auto trust = Trust::load(ca_file); !trust) return fail(trust);
  return url;
}

}  // namespace mcptt::tls
