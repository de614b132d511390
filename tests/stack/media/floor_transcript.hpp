#pragma once

#include <string>
#include <utility>

#include "stack/media/floor_message.hpp"

namespace mcptt::test {

// What happened, in words, so that a test compares one string.
class Transcript {
 public:
  void add(const std::string& entry) { text_ += (text_.empty() ? "" : ", ") + entry; }
  // All since the last take().
  std::string take() { return std::exchange(text_, {}); }

 private:
  std::string text_;
};

// "Granted", "Deny 1", "Position 254"
inline std::string summary(const media::FloorMessage& message) {
  constexpr const char* names[] = {"Request", "Granted", "Taken",        "Deny",     "Release", "Idle",
                                   "Revoke",  "",        "Ask position", "Position", "Ack"};
  std::string text = names[static_cast<std::size_t>(message.type)];
  if (message.rejection) text += " " + std::to_string(message.rejection->cause);
  if (message.queue) text += " " + std::to_string(message.queue->position);
  return text;
}

}  // namespace mcptt::test
