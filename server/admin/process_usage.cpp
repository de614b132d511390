#include "server/admin/process_usage.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>

namespace mcptt::server {
namespace {

// Taken as the program is loaded. The kernel's own figure needs /proc/stat, which a hardened unit hides.
const auto loaded_at = std::chrono::system_clock::now();

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

std::optional<double> open_descriptors() {
  std::error_code error;
  double count = -1;  // the listing has one of its own
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error); !error && entry != end(entry);
       entry.increment(error)) {
    ++count;
  }
  return error ? std::nullopt : std::optional(count);
}

}  // namespace

ProcessUsage process_usage() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  ProcessUsage usage{.cpu_seconds = seconds_on(CLOCK_PROCESS_CPUTIME_ID),
                     .start_time = std::chrono::duration<double>(loaded_at.time_since_epoch()).count(),
                     .most_descriptors = static_cast<double>(limit.rlim_cur),
                     .descriptors = open_descriptors()};
  double mapped = 0;
  double resident = 0;
  if (std::ifstream pages("/proc/self/statm"); pages >> mapped >> resident) {
    const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
    usage.virtual_bytes = mapped * page;
    usage.resident_bytes = resident * page;
  }
  return usage;
}

double cpu_seconds_of_this_thread() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }

}  // namespace mcptt::server
