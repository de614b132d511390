#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/result.hpp"

// Several bodies in one message (RFC 2046 5.1, RFC 5621).
namespace mcptt::bodies {

// Its views point into the body that was split.
struct Part {
  std::string type;     // in lower case, without parameters; mcptt-info always with its "+xml"
  std::string_view id;  // Content-ID without the angle brackets; may be empty
  std::string_view content;
  std::string_view disposition;  // may be empty
};

inline constexpr std::size_t most_parts = 16;

// `content_type` is the header's whole value. An empty body has no part, and one that is not multipart has
// one. A multipart inside a multipart stays one part.
Result<std::vector<Part>> split_parts(std::string_view content_type, std::string_view body);

// The first part of that type, or null.
const Part* find_part(std::span<const Part> parts, std::string_view type);

struct OutgoingPart {
  std::string_view type;
  std::string_view disposition;  // may be empty
  std::string_view content;
  std::string_view id;  // for a Content-ID; may be empty
};

// All are empty for a message without a body.
struct WrittenBody {
  std::string content_type;
  std::string bytes;
  // For the message's own Content-Disposition and Content-ID, when a part that has them goes bare.
  std::string disposition;
  std::string id;
};

// A single part goes bare.
WrittenBody join_parts(std::span<const OutgoingPart> parts);

}  // namespace mcptt::bodies
