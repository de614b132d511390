#pragma once

#include <optional>

namespace mcptt::server {

// What this process takes of the machine.
struct ProcessUsage {
  double cpu_seconds = 0;
  double start_time = 0;  // in seconds since 1970
  double most_descriptors = 0;
  // These need /proc.
  std::optional<double> resident_bytes;
  std::optional<double> virtual_bytes;
  std::optional<double> descriptors;
};

// It lists every descriptor, so it is not for the signalling loop.
ProcessUsage process_usage();

double cpu_seconds_of_this_thread();

}  // namespace mcptt::server
