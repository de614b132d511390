#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mcptt::sip {

// Cuts a TCP stream into messages (RFC 3261 18.3). It never holds much more than one message's worth.
class Framer {
 public:
  enum class Kind : std::uint8_t {
    message,
    ping,            // RFC 5626 4.4.1
    without_length,  // taken to have no body
    too_large,       // only the headers; the body is skipped as it arrives
    endless_head,    // nothing after this can be framed
    bad_length,      // nor after this
  };
  struct Frame {
    Kind kind;
    std::string_view text;  // valid until the next call
  };

  void feed(std::string_view bytes);
  std::optional<Frame> next();
  bool inside_message() const { return start_ < buffer_.size() || to_skip_ > 0; }

 private:
  std::string_view unread() const { return std::string_view(buffer_).substr(start_); }
  bool skip_to_ping();
  std::optional<Frame> read_head();
  Frame take(Kind kind, std::size_t size);

  std::string buffer_;
  std::size_t start_ = 0;
  std::size_t searched_ = 0;  // for the empty line, so that a trickle costs no more than a burst
  std::size_t expected_ = 0;  // the size of the message, once its headers are in
  std::size_t to_skip_ = 0;
  unsigned line_ends_ = 0;  // since the last message or ping
};

}  // namespace mcptt::sip
