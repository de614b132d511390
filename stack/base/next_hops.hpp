#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stack/base/flow.hpp"

namespace mcptt {

// Letters, digits, hyphens and underscores in labels, of which the last does not begin with a digit.
bool is_host_name(std::string_view text);

// What a SIP URI says about where to send (RFC 3263 4).
struct HopTarget {
  std::string name;  // in lower case; empty when the host is an address
  NextHop hop;       // with a name, its host means nothing, and its port is the default unless `has_port`
  bool has_port = true;
  bool is_route = false;  // the request's first Route names it

  static std::optional<HopTarget> parse(std::string_view uri);

  bool operator==(const HopTarget&) const = default;
};

// The places that may take a request, the best first. Cheap to copy.
class NextHops {
 public:
  NextHops() = default;
  NextHops(const NextHop& only)  // NOLINT(google-explicit-constructor): one hop is a list of one
      : NextHops(std::vector{HopTarget{.hop = only}}) {}
  explicit NextHops(std::vector<HopTarget> targets);

  std::span<const HopTarget> targets() const { return targets_ ? *targets_ : std::span<const HopTarget>(); }
  // Null unless it is one address, which leaves nothing to look up or to choose.
  const NextHop* sole() const;
  bool any_by_tls() const;
  bool all_by_tls() const;

  bool operator==(const NextHops& other) const;

 private:
  std::shared_ptr<const std::vector<HopTarget>> targets_;
};

}  // namespace mcptt
