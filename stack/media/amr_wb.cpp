#include "stack/media/amr_wb.hpp"

#include <algorithm>

#include "stack/media/big_endian.hpp"

namespace mcptt::media {
namespace {

constexpr unsigned no_mode_request = 15;
constexpr unsigned mode_request_width = 4;
constexpr unsigned frame_type_width = 4;
constexpr unsigned toc_entry_width = 1 + frame_type_width + 1;
// A second of speech. Empty frames cost six bits each, so one datagram could otherwise claim half an hour.
constexpr std::size_t most_frames = 50;

bool is_reserved(AmrWbFrameType type) {
  return type > AmrWbFrameType::sid && type < AmrWbFrameType::speech_lost;
}

unsigned frame_width(AmrWbFrameType type) {
  constexpr std::array<unsigned, 16> widths{132, 177, 253, 285, 317, 365, 397, 461, 477, 40};
  return widths.at(static_cast<std::size_t>(type));
}

// The two packings hold the same items. They differ in whether each item is filled up to a whole octet.
std::size_t end_of_item(std::size_t position, AmrWbPacking packing) {
  return packing == AmrWbPacking::octet_aligned ? (position + 7) / 8 * 8 : position;
}

class BitWriter {
 public:
  explicit BitWriter(AmrWbPacking packing) : packing_(packing) {}

  void put(unsigned value, unsigned width) {
    for (; width > 0; --width, ++position_) {
      if (position_ % 8 == 0) octets_.push_back(0);
      const unsigned bit = (value >> (width - 1)) & 1U;
      octets_.back() = static_cast<char>(read8(octets_, position_ / 8) | bit << (7 - position_ % 8));
    }
  }
  void end_item() { position_ = end_of_item(position_, packing_); }
  std::string finish() && { return std::move(octets_); }

 private:
  AmrWbPacking packing_;
  std::string octets_;
  std::size_t position_ = 0;
};

class BitReader {
 public:
  BitReader(std::string_view octets, AmrWbPacking packing) : octets_(octets), packing_(packing) {}

  std::size_t left() const { return octets_.size() * 8 - position_; }
  unsigned take(unsigned width) {
    unsigned value = 0;
    for (; width > 0; --width, ++position_) {
      value = value << 1U | ((unsigned{read8(octets_, position_ / 8)} >> (7 - position_ % 8)) & 1U);
    }
    return value;
  }
  void end_item() { position_ = end_of_item(position_, packing_); }

 private:
  std::string_view octets_;
  AmrWbPacking packing_;
  std::size_t position_ = 0;
};

void write_speech_bits(BitWriter& writer, const AmrWbFrame& frame) {
  unsigned left = frame_width(frame.type);
  for (const unsigned octet : frame.bits) {
    const unsigned width = std::min(left, 8U);
    writer.put(octet >> (8 - width), width);
    left -= width;
  }
  writer.end_item();
}

void read_speech_bits(BitReader& reader, AmrWbFrame& frame) {
  unsigned left = frame_width(frame.type);
  for (auto& octet : frame.bits) {
    const unsigned width = std::min(left, 8U);
    octet = static_cast<std::uint8_t>(reader.take(width) << (8 - width));
    left -= width;
  }
  reader.end_item();
}

Result<std::vector<AmrWbFrame>> read_table_of_contents(BitReader& reader) {
  std::vector<AmrWbFrame> frames;
  for (bool more = true; more; reader.end_item()) {
    if (reader.left() < toc_entry_width) return fail("AMR-WB table of contents is cut short");
    if (frames.size() == most_frames) return fail("AMR-WB payload has too many frames");
    more = reader.take(1) != 0;
    const auto type = static_cast<AmrWbFrameType>(reader.take(frame_type_width));
    if (is_reserved(type)) return fail("AMR-WB frame type is reserved");
    frames.push_back({.type = type, .intact = reader.take(1) != 0});
  }
  return frames;
}

}  // namespace

std::string pack_amr_wb(std::span<const AmrWbFrame> frames, AmrWbPacking packing) {
  BitWriter writer(packing);
  writer.put(no_mode_request, mode_request_width);
  writer.end_item();
  for (const auto& frame : frames) {
    writer.put(&frame == &frames.back() ? 0 : 1, 1);
    writer.put(static_cast<unsigned>(frame.type), frame_type_width);
    writer.put(frame.intact ? 1 : 0, 1);
    writer.end_item();
  }
  for (const auto& frame : frames) write_speech_bits(writer, frame);
  return std::move(writer).finish();
}

Result<std::vector<AmrWbFrame>> unpack_amr_wb(std::string_view payload, AmrWbPacking packing) {
  if (payload.empty()) return fail("AMR-WB payload is empty");
  BitReader reader(payload, packing);
  reader.take(mode_request_width);
  reader.end_item();

  auto frames = read_table_of_contents(reader);
  if (!frames) return frames;
  // RFC 4867 4.5.1: a payload whose size disagrees with its table of contents is discarded.
  for (auto& frame : *frames) {
    if (reader.left() < frame_width(frame.type)) return fail("AMR-WB frame is cut short");
    read_speech_bits(reader, frame);
  }
  if (reader.left() >= 8) return fail("AMR-WB payload is longer than its frames");
  return frames;
}

}  // namespace mcptt::media
