#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"
#include "stack/sip/message.hpp"

namespace mcptt::sip {

constexpr std::size_t largest_message = std::size_t{64} * 1024;

struct Defect {
  int status = 400;
  std::string reason;
};

// A faulty message is read as far as it goes, which is usually enough to answer it.
struct Parsed {
  Message message;
  std::optional<Defect> defect;

  bool answerable() const { return message.is_request() && message.method != Method::ack && message.via; }
};

Parsed parse(std::string_view text);

// For framing a stream. Where the body starts, or npos while the empty line has yet to come.
std::size_t find_body(std::string_view text, std::size_t from = 0);
// The Content-Length of these headers: nothing when there is none, an error when it cannot be trusted.
Result<std::optional<std::size_t>> declared_length(std::string_view head);

}  // namespace mcptt::sip
