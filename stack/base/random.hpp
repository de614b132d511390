#pragma once

#include <cstdint>
#include <string>

namespace mcptt {

// Unguessable in the programs, seeded in the simulation.
class Random {
 public:
  virtual ~Random() = default;
  virtual std::uint64_t next() = 0;

  std::uint32_t next32() { return static_cast<std::uint32_t>(next()); }
  // 13 letters and digits (64 bits), for tags, branches and the like.
  std::string token();
  // A version 4 UUID in lower case (RFC 4122).
  std::string uuid();
};

}  // namespace mcptt
