#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/result.hpp"
#include "stack/bodies/location.hpp"
#include "stack/bodies/mcptt_info.hpp"
#include "stack/bodies/multipart.hpp"
#include "stack/bodies/poc_settings.hpp"
#include "stack/bodies/presence.hpp"
#include "stack/bodies/sdp.hpp"

namespace mcptt::bodies {

// All that we understand of a SIP message's body. It points into nothing.
struct Body {
  std::optional<Sdp> sdp;
  std::optional<McpttInfo> info;
  std::vector<std::string> recipients;  // the resource list's URIs; empty without one
  std::optional<Location> location;
  std::optional<PocSettings> settings;
  std::optional<Presence> presence;
  std::vector<std::string> sip_messages;  // the message/sip parts of a third-party REGISTER
  std::string key_message;                // MIKEY, as it stands
  bool unsupported = false;               // there was a body, but no part of a type that we know: 415

  bool operator==(const Body&) const = default;
};

// The value of Accept in a 415, or in the answer to OPTIONS.
std::string_view accepted_types();

// `content_type` is the header's whole value. Parts of other types are ignored. An error names the part's
// type and counts lines from the start of that part. It is one line of plain ASCII, and quotes no token.
Result<Body> read_body(std::string_view content_type, std::string_view bytes);
Result<Body> read_parts(std::span<const Part> parts);
WrittenBody write_body(const Body& body);

}  // namespace mcptt::bodies
