#pragma once

#include <list>
#include <optional>
#include <unordered_map>

#include "config/settings.hpp"
#include "policy/private_call.hpp"

namespace mcptt::server {

// Leave for one call that its caller's list may not allow (TS 24.379 11.1.1.3.1.1 steps 11c and 11d).
struct Grant {
  enum class Kind : std::uint8_t { transfer, forwarding, alias };
  Kind kind = Kind::transfer;
  McpttId target;
  std::string replaces;  // the one dialog of the target's that the call may displace
  policy::Hops hops;
  std::optional<FunctionalAlias> alias;  // a partner's, which it has said that the target holds
};

// Each is used once, expires, and gives way to a newer one when its user has too many.
class Grants {
 public:
  Grants(Clock& clock, const config::Settings& settings) : clock_(clock), settings_(settings) {}

  // Gives its number, by which it is withdrawn if the user's client refuses the request.
  std::uint64_t add(const McpttId& caller, Grant grant);
  void withdraw(const McpttId& caller, std::uint64_t number);
  // The newest of that kind for that target.
  const Grant* find(const McpttId& caller, Grant::Kind kind, const McpttId& target) const;
  // Every one of that kind for that target.
  void remove(const McpttId& caller, Grant::Kind kind, const McpttId& target);
  std::size_t size() const { return size_; }

 private:
  struct Entry {
    Entry(Grant given, Clock& clock) : grant(std::move(given)), expiry(clock) {}
    Grant grant;
    std::uint64_t number = 0;
    Timer expiry;
  };

  void remove_if(const McpttId& caller, const std::function<bool(const Entry&)>& matches);

  Clock& clock_;
  const config::Settings& settings_;
  std::unordered_map<McpttId, std::list<Entry>> by_caller_;
  std::size_t size_ = 0;
  std::uint64_t added_ = 0;
};

}  // namespace mcptt::server
