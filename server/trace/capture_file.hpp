#pragma once

#include <span>
#include <string>

#include "server/trace/trace_entry.hpp"

namespace mcptt::server {

// A pcapng file of Wireshark's exported PDUs. Each names its dissector, so neither the port, the transport
// nor the size of a message matters. A decision is a syslog record.
std::string write_capture_file(std::span<const SharedTraceEntry> entries);

}  // namespace mcptt::server
