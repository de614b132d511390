#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "stack/base/address.hpp"
#include "stack/base/result.hpp"

namespace mcptt {

enum class RecordType : std::uint8_t { a, aaaa, srv };

// RFC 2782
struct ServiceRecord {
  std::uint16_t priority = 0;
  std::uint16_t weight = 0;
  std::uint16_t port = 0;
  std::string target;  // in lower case, without the final dot; so empty for "."
};

// Without records when DNS says that there are none.
struct DnsAnswer {
  std::vector<Host> hosts;
  std::vector<ServiceRecord> services;
  std::chrono::seconds ttl{};
};

// DNS, under the rules of stack/base/loop.hpp. It keeps no answers.
class Resolver {
 public:
  // An error means that no name server could tell.
  using OnAnswer = std::function<void(Result<DnsAnswer>)>;

  virtual ~Resolver() = default;
  // `name` is complete: no search list applies.
  virtual void look_up(const std::string& name, RecordType type, OnAnswer on_answer) = 0;
};

}  // namespace mcptt
