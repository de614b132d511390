#pragma once

#include "config/document.hpp"
#include "config/settings.hpp"

// The settings for TLS and for fetching keys, and how they must agree with the others. `folder` ends
// in a slash, and is where relative paths start.
namespace mcptt::config {

// For [sip], [ims], [admin] and [auth], once their other keys have been read; and [security].
void read_protection(Section top, const std::string& folder, Settings& settings);

// For [ims] or a [[partner]]: what its certificate must be, if anything.
std::optional<tls::Trust> read_peer_trust(Section section, const std::string& folder,
                                          const std::optional<NextHops>& hop, const Settings::Sip& sip);

}  // namespace mcptt::config
