#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// The framing that floor control and session control share (TS 24.380 8.1).
namespace mcptt::media {

struct AppHeader {
  std::string_view name;     // four letters
  std::uint8_t subtype = 0;  // without the acknowledgement bit
  bool wants_ack = false;
  std::uint32_t ssrc = 0;
};

struct AppPacket {
  AppHeader header;
  std::string_view fields;
};

struct AppField {
  std::uint8_t id = 0;
  std::string_view value;
};

// Takes the next APP packet called `name` off a compound packet, passing over all others.
std::optional<AppPacket> take_app_packet(std::string_view& compound, std::string_view name);

// Takes the first field off AppPacket::fields. Nothing at the end, or when the field is cut short.
std::optional<AppField> take_app_field(std::string_view& fields);

class AppWriter {
 public:
  explicit AppWriter(const AppHeader& header);

  // A value too long for the field's length is left out: part of it would say something else.
  void add(std::uint8_t id, std::string_view value);
  void add(std::uint8_t id, std::uint16_t value);
  std::string finish() &&;

 private:
  std::string packet_;
};

}  // namespace mcptt::media
