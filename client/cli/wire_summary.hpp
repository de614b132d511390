#pragma once

#include <string>

#include "stack/media/floor_message.hpp"
#include "stack/media/session_control.hpp"
#include "stack/sip/message.hpp"

// A message in a few words, as a rung of a ladder diagram has them.
namespace mcptt::client {

std::string summarise(const sip::Message& message);
std::string summarise(const media::FloorMessage& message);
std::string summarise(const media::SessionControlMessage& message);

}  // namespace mcptt::client
