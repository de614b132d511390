#pragma once

#include <string>
#include <string_view>
#include <vector>

// Floor control and session control (TS 24.380 clause 8), as a trace keeps and shows them.
namespace mcptt::server {

struct ControlPacket {
  bool of_session = false;  // MCPC, or else MCPT
  std::string name;         // such as "Floor Granted"
  std::string bytes;        // one RTCP APP packet
};

// Those in a datagram, each without its key, and without any field that we do not know.
std::vector<ControlPacket> control_packets_in(std::string_view datagram);

// Its name, and then a line for each field.
std::string describe_control_packet(std::string_view packet);

}  // namespace mcptt::server
