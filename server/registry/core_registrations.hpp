#pragma once

#include <string>
#include <unordered_map>

#include "db/binding.hpp"

namespace mcptt::server {

// What the core has said of each public identity, for a client that presents its token later, by PUBLISH.
class CoreRegistrations {
 public:
  explicit CoreRegistrations(Clock& clock) : clock_(clock) {}

  // With 0 seconds, it is forgotten.
  void note(const PublicIdentity& identity, std::string route, std::optional<std::string> sharing_token,
            std::uint32_t seconds);
  // Gives the binding the S-CSCF, the token and the expiry of its identity's registration, if there is one.
  void apply_to(db::Binding& binding) const;

 private:
  struct Entry {
    explicit Entry(Clock& clock) : expiry(clock) {}
    std::string route;
    WallTime until;
    std::optional<std::string> sharing_token;
    Timer expiry;
  };

  Clock& clock_;
  std::unordered_map<PublicIdentity, Entry> entries_;
};

}  // namespace mcptt::server
