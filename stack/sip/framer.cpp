#include "stack/sip/framer.hpp"

#include <algorithm>

#include "stack/sip/parser.hpp"

namespace mcptt::sip {

void Framer::feed(std::string_view bytes) {
  buffer_.erase(0, start_);
  start_ = 0;
  buffer_ += bytes;
}

std::optional<Framer::Frame> Framer::next() {
  const auto skipped = std::min(to_skip_, unread().size());
  start_ += skipped;
  to_skip_ -= skipped;

  if (expected_ == 0) {
    if (skip_to_ping()) return Frame{Kind::ping, {}};
    if (unread().empty()) {
      std::string().swap(buffer_);  // most connections are idle most of the time
      start_ = 0;
      return std::nullopt;
    }
    if (const auto faulty = read_head()) return faulty;
  }
  if (expected_ == 0 || unread().size() < expected_) return std::nullopt;
  return take(Kind::message, expected_);
}

bool Framer::skip_to_ping() {
  while (unread().starts_with('\r') || unread().starts_with('\n')) {
    if (buffer_[start_++] == '\n' && ++line_ends_ == 2) {
      line_ends_ = 0;
      return true;
    }
  }
  return false;
}

std::optional<Framer::Frame> Framer::read_head() {
  const auto head = find_body(unread(), searched_);
  if (head == std::string_view::npos) {
    searched_ = unread().size() - std::min<std::size_t>(unread().size(), 2);
    if (unread().size() > largest_message) return take(Kind::endless_head, unread().size());
    return std::nullopt;
  }
  const auto length = declared_length(unread().substr(0, head));
  if (!length) return take(Kind::bad_length, head);
  const auto body = length->value_or(0);
  if (body > largest_message || head + body > largest_message) {
    to_skip_ = body;
    return take(Kind::too_large, head);
  }
  if (!length->has_value()) return take(Kind::without_length, head);
  expected_ = head + body;
  return std::nullopt;
}

Framer::Frame Framer::take(Kind kind, std::size_t size) {
  const Frame frame{kind, unread().substr(0, size)};
  start_ += size;
  searched_ = expected_ = line_ends_ = 0;
  return frame;
}

}  // namespace mcptt::sip
