#pragma once

#include <string_view>

#include "stack/sip/refusal.hpp"

namespace mcptt::bodies {
struct Body;
struct WrittenBody;
}  // namespace mcptt::bodies

namespace mcptt::sip {

// What guards the XML bodies on one hop (TS 24.379 6.6). A request passes its protection on to its responses
// and to its dialog, so procedures read and write only clear bodies.
class Protection {
 public:
  virtual ~Protection() = default;

  // Verifies, decrypts and reads.
  virtual Decided<bodies::Body> read(const Message& message) const = 0;
  // For a body inside one that has been verified.
  virtual Decided<bodies::Body> read_inner(std::string_view content_type, std::string_view bytes) const = 0;
  // Encrypts and signs.
  virtual bodies::WrittenBody seal(const bodies::WrittenBody& body) const = 0;
};

}  // namespace mcptt::sip
