#include "server/trace/capture_file.hpp"

#include "stack/base/text.hpp"
#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp.hpp"

namespace mcptt::server {
namespace {

using media::append16;
using media::append32;

namespace pcapng {
constexpr std::uint32_t section_header = 0x0A0D0D0A;
constexpr std::uint32_t interface_description = 1;
constexpr std::uint32_t enhanced_packet = 6;
constexpr std::uint32_t byte_order = 0x1A2B3C4D;
constexpr std::uint16_t exported_pdus = 252;  // LINKTYPE_WIRESHARK_UPPER_PDU
constexpr std::uint16_t comment = 1;
}  // namespace pcapng

namespace pdu_tag {
constexpr std::uint16_t dissector = 12;
constexpr std::uint16_t ipv4_source = 20;  // each destination's is the next number
constexpr std::uint16_t ipv6_source = 22;
constexpr std::uint16_t port_type = 24;
constexpr std::uint16_t source_port = 25;
constexpr std::uint32_t tcp = 2;
constexpr std::uint32_t udp = 3;
}  // namespace pdu_tag

void append_block(std::string& file, std::uint32_t type, std::string_view body) {
  const auto length = static_cast<std::uint32_t>(body.size() + 12);
  append32(file, type);
  append32(file, length);
  file += body;
  append32(file, length);
}

// The options of pcapng and the tags of a PDU have the same form.
void append_tagged(std::string& octets, unsigned tag, std::string_view value) {
  append16(octets, tag);
  append16(octets, value.size());
  octets += value;
  media::pad_to_word(octets);
}

void append_tagged(std::string& octets, unsigned tag, std::uint32_t value) {
  append16(octets, tag);
  append16(octets, sizeof value);
  append32(octets, value);
}

// `end` is 0 for the source and 1 for the destination.
void append_end(std::string& pdu, unsigned end, const Address& address) {
  const auto octets = address.host.octets();
  append_tagged(pdu,
                (address.host.family() == Family::v4 ? pdu_tag::ipv4_source : pdu_tag::ipv6_source) + end,
                std::string(octets.begin(), octets.end()));
  append_tagged(pdu, pdu_tag::source_port + end, address.port);
}

// RFC 3164 4.1.1, from local0, as a notice or as information.
std::string as_syslog(const TraceEntry& decision) {
  std::string record = decision.refusal ? "<133>" : "<134>";
  std::string_view separator;
  for (const auto line : split(decision.bytes, "\n")) {
    record.append(separator).append(line);
    separator = "; ";
  }
  return record;
}

// A dissector's name is padded, and the padding counted, as older versions of Wireshark expect.
std::string exported_pdu(const TraceEntry& entry) {
  using Kind = TraceEntry::Kind;
  const bool is_decision = entry.kind == Kind::decision;
  std::string dissector = entry.kind == Kind::sip ? "sip" : "rtcp";
  if (is_decision) dissector = "syslog";
  media::pad_to_word(dissector);

  std::string pdu;
  append_tagged(pdu, pdu_tag::dissector, dissector);
  if (!is_decision) {
    const Flow& flow = entry.flow;
    append_tagged(pdu, pdu_tag::port_type, flow.protocol == Protocol::udp ? pdu_tag::udp : pdu_tag::tcp);
    append_end(pdu, 0, entry.sent ? flow.local : flow.remote);
    append_end(pdu, 1, entry.sent ? flow.remote : flow.local);
  }
  append32(pdu, 0);
  return pdu + (is_decision ? as_syslog(entry) : entry.bytes);
}

std::string packet_block(const TraceEntry& entry) {
  const auto pdu = exported_pdu(entry);
  const auto microseconds = static_cast<std::uint64_t>(
      std::chrono::duration_cast<std::chrono::microseconds>(entry.time.time_since_epoch()).count());
  std::string block;
  append32(block, 0);  // the interface
  append32(block, static_cast<std::uint32_t>(microseconds >> 32U));
  append32(block, static_cast<std::uint32_t>(microseconds));
  append32(block, static_cast<std::uint32_t>(pdu.size()));
  append32(block, static_cast<std::uint32_t>(pdu.size()));
  block += pdu;
  media::pad_to_word(block);
  // Behind a core, the addresses do not say whose a message is.
  if (entry.kind != TraceEntry::Kind::decision) {
    append_tagged(block, pcapng::comment, entry.user.str());
    append32(block, 0);
  }
  return block;
}

}  // namespace

std::string write_capture_file(std::span<const SharedTraceEntry> entries) {
  std::string section;
  append32(section, pcapng::byte_order);
  append16(section, 1);  // version 1.0
  append16(section, 0);
  section.append(8, '\xff');  // of no stated length

  std::string interface;
  append16(interface, pcapng::exported_pdus);
  interface.append(6, '\0');  // no packet is cut short

  std::string file;
  append_block(file, pcapng::section_header, section);
  append_block(file, pcapng::interface_description, interface);
  for (const auto& entry : entries) append_block(file, pcapng::enhanced_packet, packet_block(*entry));
  return file;
}

}  // namespace mcptt::server
